"""German words and SQUOIA's labels, for the examples of rare orders."""

from __future__ import annotations

from ..verb_second.scheme import Scheme, forms, names

_WH_PRONOUNS = {"ihn": "wen", "ihm": "wem", "ihr": "wem", "ihnen": "wem", "das": "was", "es": "was"}
_WH_DETERMINERS = {
    "welchen": "den einen diesen seinen ihren",
    "welche": "die eine diese seine ihre",
    "welches": "das ein dieses sein",
    "welchem": "dem einem diesem seinem ihrem",
    "welcher": "der einer dieser",
}
_CLAUSE_NOUNS = {
    "dass": """tatsache gefühl eindruck meinung ansicht überzeugung hoffnung befürchtung vermutung
    verdacht gerücht nachricht behauptung annahme these theorie gefahr risiko vorteil nachteil
    beweis hinweis zeichen botschaft erkenntnis sorge vorstellung information regel""",
    "ob": "frage zweifel entscheidung streit diskussion",
    "zu": """möglichkeit gelegenheit chance recht pflicht aufgabe auftrag befehl idee plan ziel
    absicht versuch wunsch mut lust fähigkeit entschluss angebot vorschlag erlaubnis""",
}


def _halves(word: str, *bodies: str) -> tuple[str, ...]:
    """Each body is a label, and what follows the word *als* or *wie* in such a phrase."""
    parts = (body.partition(" ") for body in bodies)
    return tuple(f"({label}-CC (KOKOM-CM {word}) {rest})" for label, _, rest in parts)


def _phrases(nouns: str, *starts: str) -> tuple[str, ...]:
    return tuple(f"(NP {start}(NN-HD {noun}))" for start in starts for noun in nouns.split())


_EITHER = (
    "PP (APPRART-HD im) (NP-NK (NN-HD Jahr) (ADV-MNR zuvor))",
    "PP (APPR-HD vor) (NP-NK (CARD-NK zehn) (NN-HD Jahren))",
    "PP (APPR-HD in) (NP-NK (AP-NK (ADJA-HD anderen)) (NN-HD Ländern))",
    "PP (APPRART-HD beim) (NP-NK (AP-NK (ADJA-HD ersten)) (NN-HD Mal))",
    "PP (APPRART-HD am) (NP-NK (NN-HD Anfang))",
    "PP (APPR-HD bei) (NP-NK (PPER-HD uns))",
    "NP (ART-NK die) (AP-NK (ADJA-HD meisten)) (NN-HD Leute)",
    "NP (PIAT-NK alle) (PIS-HD anderen)",
    "NP (ART-NK der) (NN-HD Durchschnitt)",
    "NP (PPOSAT-NK unsere) (NN-HD Vorfahren)",
    "NP (PPER-HD du)",
    "AVP (ADV-HD sonst)",
    "AVP (ADV-HD heute)",
    "AVP (ADV-HD damals)",
    "AP (ADJD-HD üblich)",
    "AP (ADJD-HD nötig)",
    "VP (AP-MO (ADJD-HD ursprünglich)) (VVPP-HD vorgesehen)",
    "VP (VVPP-HD erhofft)",
    "S (NP-SB (PIS-HD man)) (VVFIN-HD glaubt)",
    "S (NP-SB (ART-NK die) (NN-HD Fachleute)) (VVPP-OC angenommen) (VAFIN-HD hatten)",
    "S (NP-SB (PPER-HD ich)) (VVFIN-HD befürchtete)",
    "S (NP-SB (PPER-HD es)) (AVP-MO (ADV-HD zunächst)) (VVFIN-HD schien)",
)

_MEN = """Minister Bürgermeister Pfarrer Gärtner Koch Tischler Maler Kellner Polizist Student
Präsident Hausmeister Bauer Förster Pilot Fahrer Besitzer Käufer Verkäufer Direktor Künstler Autor
Professor Schneider Elektriker Mechaniker Kollege Freund Opa Vater Junge König Kapitän Dirigent
Reporter Notar Apotheker Vorstand Ausschuss Betrieb Verband Konzern Senat Verlag Staat Tourist"""
_WOMEN = """Ministerin Pfarrerin Köchin Malerin Studentin Kanzlerin Sekretärin Kollegin Freundin
Mutter Tochter Nachbarin Anwältin Chefin Verkäuferin Wirtin Sängerin Pflegerin Königin Familie Bank
Gemeinde Stadt Schule Kommission Feuerwehr Verwaltung Versicherung Gewerkschaft Kirche Bahn"""
_MANY = """Eltern Kinder Bürger Arbeiter Bauern Studenten Touristen Kunden Besucher Lehrer Ärzte
Politiker Anwohner Kollegen Freunde Helfer Behörden Gemeinden Unternehmen Experten Wissenschaftler
Journalisten Musiker Spieler Patienten Eigentümer Veranstalter Frauen Männer Römer Mönche
Piraten Ermittler Banken Händler Zuschauer Bewohner Techniker"""
_DER, _DIE = "(ART-NK der) ", "(ART-NK die) "
_SINGULAR = (
    *_phrases(_MEN, _DER, _DER, "(ART-NK ein) ", "(PPOSAT-NK unser) "),
    *_phrases(_MEN, "(ART-NK ein) (AP-NK (ADJA-HD anderer)) "),
    *_phrases(_WOMEN, _DIE, _DIE, _DIE, "(ART-NK eine) ", "(PPOSAT-NK seine) ", "(PIAT-NK keine) "),
    *_phrases(_WOMEN, f"{_DIE}(AP-NK (ADJA-HD neue)) "),
)
_PLURAL = _phrases(_MANY, _DIE, _DIE, _DIE, "(PIAT-NK viele) ", "")

GERMAN = Scheme(
    clauses=("S",),
    verb_phrases=("VP",),
    adverbial_phrases=("AP", "AVP"),
    question="S",
    head="HD",
    subject="SB",
    direct_object="OA",
    indirect_object="DA",
    verbal=("OC",),
    particle="SVP",
    adverbial="MO",
    predicative="PD",
    selected="OP",
    modifiers={
        **{("PP", function): "phrase" for function in ("MNR", "OP", "PG")},
        ("S", "RC"): "relative",
        ("S", "OC"): "clause",
        ("VP", "OC"): "clause",
    },
    comparison="CC",
    comma="$,",
    verb_tags=names("VVFIN VAFIN VMFIN VVINF VAINF VMINF VVPP VAPP VMPP"),
    noun_tag="NN",
    name_tag="NE",
    pronoun_tags=("PPER", "PRF", "PDS"),
    adjective_tags=("ADJD", "ADV"),
    articles=names("der die das den dem"),
    definite=names(
        """der die das den dem dieser diese dieses diesen diesem sein seine seinen seinem ihr ihre
        ihren ihrem unser unsere unseren solche beide alle jeden jede"""
    ),
    indefinite=names("ein eine einen einem viele einige"),
    other_agents=names(
        """mensch menschen mann frau kind leute sohn
        bruder schwester freund freunde regierung polizei staat mädchen familie volk gott baby"""
    ),
    agent_endings=names("er ern in innen ent enten ist isten or oren mann leute"),
    third_person=names("er sie man wir"),
    speakers=names("ich du"),
    third_person_verbs=forms(
        "muss kann will soll darf möchte hatte hätte musste konnte wollte sollte würde könnte",
        "habe:hat hast:hat werde:wird wirst:wird musst:muss kannst:kann willst:will sollst:soll",
    ),
    plural_endings=names("en rn ln sind tun"),
    singular_verbs=("schien",),
    weak_objects=names("es sich"),
    reflexives=(),
    of="von",
    bound_prepositions=names("über nach für an auf um gegen zu zur zum zwischen mit vor"),
    comparatives=forms(
        """schnell langsam früh spät weit schlecht leicht schwer billig günstig klein tief niedrig
        reich schön laut ruhig einfach schwierig wichtig häufig selten genau deutlich streng heftig
        sicher breit dick dünn heiß hell bekannt beliebt erfolgreich gefährlich freundlich
        vorsichtig gründlich sorgfältig ernst mild knapp eng""",
        """gut:besser lange:länger lang:länger hoch:höher hoh:höher groß:größer stark:stärker
        oft:öfter alt:älter jung:jünger kurz:kürzer warm:wärmer kalt:kälter hart:härter arm:ärmer
        schwach:schwächer scharf:schärfer teuer:teurer dunkel:dunkler leise:leiser""",
        "er",
    ),
    endings=names("e en es er"),
    much=names("viel viele wenig wenige mehr weniger einige zahlreiche"),
    degrees=names("sehr so zu ganz recht besonders ziemlich wie immer am nicht kein keine"),
    agents=(_SINGULAR, _PLURAL),
    nobody="(NP (PIS-HD niemand))",
    more=(
        *["(AP-NK (PIAT-HD mehr))"] * 3,
        *["(AP-NK (PIAT-HD weniger))"] * 2,
        "(AP-NK (ADJD-MO deutlich) (PIAT-HD mehr))",
    ),
    any_comparatives=(
        *(f"(AP-MO (ADJD-HD {word}))" for word in names("früher später schneller besser häufiger")),
        "(AP-MO (ADV-MO viel) (ADJD-HD gründlicher))",
        "(AP-MO (ADJD-HD anders))",
    ),
    equally=tuple(f"(AVP-MO (ADV-HD {word}))" for word in names("so so genauso ebenso")),
    than=_halves("als", *_EITHER, "AVP (ADV-MO je) (ADV-HD zuvor)", "VP (VVPP-HD gedacht)"),
    same_as=_halves("wie", *_EITHER, "AP (ADJD-HD möglich)", "AVP (ADV-MO noch) (ADV-HD nie)"),
    has_commas=True,
    object_pronouns=names("mich dich ihn uns euch"),
    object_cases=names(
        "den einen diesen jeden dem einem diesem seinen ihren ihn ihm mich mir dich dir uns euch"
    ),
    wh_words={
        **{pronoun: ("PWS", word) for pronoun, word in _WH_PRONOUNS.items()},
        **{
            f"{own} _": ("PWAT", wh) for wh, all_ in _WH_DETERMINERS.items() for own in all_.split()
        },
    },
    clause_nouns={noun: mark for mark, own in _CLAUSE_NOUNS.items() for noun in own.split()},
    asking=(
        "(S (NP-SB (PIS-HD niemand)) (VVFIN-HD weiß))",
        "(S (NP-SB (PPER-HD er)) (VVFIN-HD erzählte))",
        "(S (NP-SB (PPER-HD ich)) (VVFIN-HD frage) (NP-OA (PRF-HD mich)))",
        "(S (NP-SB (ART-NK der) (NN-HD Bericht)) (VVFIN-HD zeigt))",
    ),
    saying=(
        "(S (NP-SB (PPER-HD wir)) (VVFIN-HD wissen))",
        "(S (NP-SB (PIS-HD man)) (VVFIN-HD sagt))",
        "(S (NP-SB (PPER-HD sie)) (VVFIN-HD meinte))",
        "(S (NP-SB (ART-NK die) (NN-HD Zeitung)) (VVFIN-HD schreibt))",
    ),
    that=("(KOUS-CP dass)",),
)

#: How many trees of each kind an epoch has, at most.
WANTED = {
    "fronted object": 900,
    "fronted object, no gap": 150,
    "subject first, no gap": 200,
    "thing before person, no gap": 200,
    "thing as subject, no gap": 150,
    "wh-object": 200,
    "scrambled pronoun": 350,
    "scrambled object": 180,
    "not scrambled": 120,
    "extraposed phrase": 450,
    "extraposed phrase, borrowed": 350,
    "extraposed genitive": 60,
    "extraposed genitive, borrowed": 20,
    "phrase in place": 150,
    "verb's complement last": 100,
    "verb's adverbial last": 110,
    "extraposed relative": 150,
    "relative in place": 80,
    "extraposed clause": 60,
    "extraposed clause, borrowed": 250,
    "clause in place": 40,
    "extraposed comparison": 20,
    "compared adjective": 280,
    "compared quantity": 180,
    "compared attribute": 100,
    "compared added adverb": 50,
    "comparison in place": 120,
}
