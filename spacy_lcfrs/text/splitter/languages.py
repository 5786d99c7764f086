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
    numbered: str = ""
    #: Words that are abbreviations only before a number.
    counted: str = ""
    #: Names that end in `!` or `?`, by their last word.
    names: str = ""
    #: Articles, prepositions and conjunctions, after which a sentence goes on.
    linking: str = ""
    #: Words with a capital that follow a closing abbreviation in the same sentence.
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
            ibid op.cit pp vol vols ed eds ph.d n.b v tel fax univ dept inst Bros Cie biol chem phys
            sci natl acad proc dott avv Sig ul inż tzv tzw např
        """,
        closing="etc et_al inc ltd corp Co llc plc",
        numbered="fig figs tab eq eqs nr sp spp ssp subsp var min max sec",
        counted="no nos art p n c cap ref refs",
        names="Yahoo Jeopardy Wham Panic Oklahoma Joomla Airplane Mamma_Mia Yum E OK osu",
    ),
    "en": Words(
        leading="a.k.a aka esp",
        plain="""
            Adm Amb Asst Assoc Atty Brig Capt Cdr Cmdr Col Comdr Cpl Cpt Det Ens Fr Gen Gov Govs Hon
            Insp Lt Lieut Maj Pfc Pres Pvt PVT Rep Reps Rev Revd Rt Sen Sens Sgt Spc Supt Treas Esq
            Ft Ave Blvd Rd Ln Hwy Sq Apt Bldg Pl Ct assn govt intl mfg misc appt attn encl approx
            Jan Feb Apr Aug Sep Sept Oct Nov Dec Tue Tues Thu Thur Thurs Fri Ala Ariz Calif Colo
            Conn Fla Ga Ind Kan Kans Ky Md Mich Minn Mont Neb Nev Okla Tenn Va Vt Wis Wyo Ont Que
            suppl supp Cir Stat Const Amend Cong Sess
        """,
        closing="a.m p.m B.C B.C.E C.E",
        numbered="""
            ch chap chaps sect secs para paras pt pts ext est esp avg anon abbr abbrev adj adv alt
            appx app bk dist div ex exp gal hr hrs yr yrs mo mos wk wks lb lbs oz tsp tbsp qt ft sq
            cu mi mins doz deg temp orig pers comm pop pub publ repr rev trans viz cont contd obs
            Mon Jun Jul Mass Ill Ore Wash Del Pa La Mo Tex Ark Miss Res Ord Reg Thm Lem Prop Def Cor
            Alg Ver Op Ps Matt Rom
        """,
        counted="arts mar sat sun wed in b d r s ss l ll fl pg pgs rm ste par col bl",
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
            m.u.v c.q zgn vgl dhr mevr mw mej mr
        """,
        plain="""
            ir ing ds lic bc mgr jhr jkvr jr sr st gen kol lt kapt sgt burg weth fa gebr afd afk ong
            evt max gem nl jl Chr Ned Eng Fr Lat Jac Joh Th Ph wnd plv adj secr voorz red vert inw
            mln mld feb febr mrt apr aug sep sept okt nov dec zg oorspr resp ca
        """,
        closing="enz e.d e.a e.v etc b.v n.v",
        numbered="afb blz pag hfst hst par jrg dl nrs bijl sec ml mill milj jun jul geb overl st",
        counted="jan ma di wo do vr za zo lid f fl",
        linking="""
            de het een van in op aan te voor door met zonder over onder tussen tijdens na naar bij
            uit om tot tegen als dan en of maar want omdat dat die deze dit mijn jouw zijn haar onze
            hun is was volgens via per der den
        """,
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
            Fr Dipl Ing Dipl.-Ing Dipl.-Kfm Mag med jur phil rer nat oec pol habil theol dent hl Fa
            Gebr Hrsg hg Verf Anm Abt Bhf Str Pfr Gen Lt Oberstlt Abg Präs Dir Chr Jh Jhd Jhdt Mio
            Mrd Mill Tsd Std Pkt ehem eigtl allg insb insbes entspr einschl ausschl urspr geb gest
            verh lat griech engl frz franz ital span russ dt österr schweiz kath ev evang röm jun
            sen Jan Feb Febr Apr Aug Sep Sept Okt Nov Dez mind zw lt od u s a z d o i n b m ü geg
            stellv
        """,
        closing="usw usf",
        numbered="abb abs bd bde kap aufl ausg ziff rn rz az anh ff Sek Mo Di Mi Do Sa Jun Jul",
        counted="f So Art",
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
