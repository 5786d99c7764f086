"""The words that the splitter is told of, for each language. `""` has those of every language."""

from __future__ import annotations

from typing import NamedTuple


class Words(NamedTuple):
    """Lists with whitespace between their entries, and `_` for a space inside one.

    Abbreviations are given without their last stop. One in lower case holds in any case.
    """

    #: Abbreviations that lead to what follows, and so end no sentence.
    leading: str = ""
    #: Abbreviations that end a sentence if a word follows that usually opens one.
    plain: str = ""
    #: Abbreviations that close a phrase, and so often end a sentence.
    closing: str = ""
    #: Words that are abbreviations only before a number, or before a word in lower case.
    counted: str = ""
    #: Words before an ordinal, beside those that were found in plain text.
    ordinal: str = ""
    #: Names that end in `!` or `?`, by their last word.
    names: str = ""
    #: Articles, prepositions and conjunctions, after which a sentence goes on.
    linking: str = ""
    #: Words with a capital that follow an abbreviation in the same sentence.
    following: str = ""
    #: Verbs that say who spoke.
    saying: str = ""
    greetings: str = ""
    farewells: str = ""


#: The languages that write an ordinal number with a stop.
ORDINAL_STOPS = "bs cs da de dsb et eu fi fo hr hsb hu is lb lv nb nn pl sk sl sr tr"

WORDS = {
    "": Words(
        leading="e.g i.e p.s PS PPS cf vs viz Mr Mrs Messrs Mme Mlle Mmes",
        plain="""
            dr drs prof Ms Mx St Ste Sta Mt Jr Sr Sra Srta Dra Mgr Msgr ca approx resp incl excl
            ibid op.cit pp vols ed eds ph.d n.b v tel fax univ dept inst Bros Cie biol chem phys sci
            natl acad proc dott avv Sig ul inż tzv tzw např
        """,
        closing="etc et_al inc ltd corp Co llc plc",
        counted="""
            fig figs tab eq eqs nr sp spp ssp subsp var min max sec no nos art p n c cap ref refs
            Vol
        """,
        names="Yahoo Jeopardy Wham Panic Oklahoma Joomla Airplane Mamma_Mia Yum E OK osu",
    ),
    "en": Words(
        leading="a.k.a aka esp",
        plain="""
            Amb Asst Assoc Atty Brig Capt Col Det Ens Govs Hon Insp Lieut Maj Pres PVT Reps Revd Rt
            Sens Spc Supt Treas Esq Ft Ave Rd Hwy Apt Ct assn govt intl mfg misc appt attn encl
            approx Tue Tues Thu Thur Thurs Fri Ala Colo Conn Fla Ga Kan Ky Md Mich Mont Nev Okla Va
            Wyo Ont Que suppl supp Cir Stat Const Amend Cong Sess Rev Sq
        """,
        closing="a.m p.m B.C B.C.E C.E",
        counted="""
            ch chap chaps sect secs para pt pts avg anon abbr appx app bk ex gal hr hrs yr yrs mo wk
            wks lb lbs oz tsp tbsp qt ft sq cu mi pop pub publ repr rev trans viz contd Mon Jun Jul
            Mass Ill Ore Wash Del Pa La Mo Tex Ark Miss Thm Lem Prop Def Cor Op Ps Matt arts mar sat
            sun wed in ss ll fl pg pgs rm ste par col bl
        """,
        linking="""
            a an the of in on at to for from by with without about into onto over under between
            through during before after against among as than and or but nor if because although
            while whether that which whose my your his her its our their is are was were be been has
            have had called named titled entitled via per like see says said
        """,
        following="""
            Monday Tuesday Wednesday Thursday Friday Saturday Sunday January February March April
            May June July August September October November December Eastern Central Pacific
            Mountain Chairman President
        """,
        saying="""
            said says asked asks cried cries shouted shouts yelled yells replied replies answered
            exclaimed whispered called demanded screamed wondered muttered added wrote repeated
            inquired snapped thought laughed gasped
        """,
        greetings="Dear Hi Hello Hey Greetings Good_morning Good_afternoon Good_evening",
        farewells="""
            Thanks Thank_you Many_thanks Thanks_again Cheers Best Love Take_care All_the_best
            Best_wishes Regards Best_regards Kind_regards Kindest_regards Warm_regards Sincerely
            Yours Yours_sincerely Yours_truly Yours_faithfully Sincerely_yours Respectfully
        """,
    ),
    "nl": Words(
        leading="""
            bijv bv bijz d.w.z dwz o.a m.b.t t.o.v t.a.v i.p.v i.v.m m.b.v n.a.v t.b.v a.d.h.v d.m.v
            m.u.v c.q zgn vgl dhr mevr mw mej mr jo
        """,
        plain="""
            ing ds lic st gen kol kapt burg weth fa afd afk ong evt gem Ned Eng Fr Lat Jac Joh
            adj voorz red vert inw feb aug sep sept okt nov dec resp ca
        """,
        closing="enz e.d e.a e.v etc b.v n.v",
        counted="""
            afb blz pag hfst hst par jrg dl nrs bijl sec ml mill milj jun jul geb overl st jan ma di
            wo do vr za zo f fl
        """,
        linking="""
            de het een van in op aan te voor door met zonder over onder tussen tijdens na naar bij
            uit om tot tegen als dan en of maar want omdat dat die deze dit mijn jouw zijn haar onze
            hun is was volgens via per der den
        """,
        following="De Den Van Te Ten Ter In Op",
        saying="zei zegt vroeg vraagt riep roept antwoordde schreeuwde fluisterde dacht schreef",
        greetings="Beste Geachte Lieve Hallo Hoi Dag Goedemorgen Goedemiddag Goedenavond",
        farewells="""
            Groeten Groetjes Groet Met_vriendelijke_groet Met_vriendelijke_groeten Hoogachtend
            Vriendelijke_groet Vriendelijke_groeten Hartelijke_groet Hartelijke_groeten Bedankt
            Alvast_bedankt Liefs Mvg
        """,
    ),
    "de": Words(
        leading="z.B d.h bzw vgl bspw sog bzgl inkl exkl zzgl abzgl ggf evtl gem Hr Hrn Frl z.T",
        plain="""
            Mag med jur phil rer nat oec pol habil theol dent Fa Verf Anm Abt
            Gen Oberstlt Abg Präs Dir Mio Mill ehem allg insb insbes einschl ausschl geb gest verh
            lat griech franz ital span russ schweiz kath ev evang röm sen mind od u n geg stellv jun
        """,
        closing="usw usf",
        counted="""
            abb abs bd bde kap aufl ausg ziff rn rz az anh ff Sek Mo Di Mi Do Sa Jun Jul f So Art
            lit
        """,
        ordinal="""
            ein eine einen einer eines sein seine seines ihr ihre ihrer ihres mein meine meinem
            meinen unser unsere unserem unseren unserer jede jedem jeden jeder jedes
        """,
        linking="""
            der die das dem den des einer eine einem einen eines am im vom zum zur beim ins ans von
            in für bei aus nach seit bis über unter zwischen gegen ohne durch als wie und oder aber
            dass weil wenn sein seine seinem seinen seiner ihre ihrem ihren ihrer jeden jedem
        """,
        saying="sagte sagt fragte fragt rief ruft antwortete schrie flüsterte dachte schrieb",
        greetings="""
            Liebe Lieber Liebes Hallo Hi Moin Servus Sehr_geehrte Sehr_geehrter Guten_Tag
            Guten_Morgen Guten_Abend
        """,
        farewells="""
            Gruß Grüße Viele_Grüße Liebe_Grüße Beste_Grüße Herzliche_Grüße Schöne_Grüße Danke
            Freundliche_Grüße Mit_freundlichen_Grüßen Mit_freundlichem_Gruß Mit_besten_Grüßen
            Mit_freundlichen_Grüssen Hochachtungsvoll Vielen_Dank MfG LG VG
        """,
    ),
}
