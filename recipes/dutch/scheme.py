"""Dutch words and Alpino's labels, for the examples of rare orders."""

from __future__ import annotations

from ..verb_second.scheme import Scheme, forms, names

_EITHER = (
    "(NP-body (adj-mod vorige) (n-hd week))",
    "(NP-body (lid-det de) (vnw-mod meeste) (n-hd mensen))",
    "(NP-body (vnw-det onze) (n-hd voorouders))",
    "(PP-body (vz-hd in) (NP-obj1 (adj-mod andere) (n-hd landen)))",
    "(PP-body (vz-hd in) (NP-obj1 (lid-det het) (n-hd begin)))",
    "(PP-body (vz-hd bij) (vnw-obj1 ons))",
    "(vnw-body jij)",
    "(bw-body toen)",
    "(bw-body voorheen)",
    "(adj-body gewoonlijk)",
    "(adj-body nodig)",
    "(ww-body gehoopt)",
    "(SSUB-body (vnw-su men) (ww-hd denkt))",
    "(SSUB-body (vnw-su ik) (ww-hd had) (ww-vc gevreesd))",
    "(SSUB-body (NP-su (lid-det de) (n-hd deskundigen)) (ww-hd aannamen))",
)
_ONE = """minister burgemeester dominee tuinman kok timmerman schilder ober agent student voorzitter
boer boswachter piloot chauffeur eigenaar koper verkoper kunstenaar schrijver hoogleraar
kleermaker elektricien collega vriend vriendin opa vader moeder dochter jongen koning koningin
kapitein dirigent verslaggever notaris apotheker secretaresse advocaat lerares zangeres verpleegster
aannemer wethouder klant toerist bank gemeente school commissie vakbond"""
_MANY = """ouders kinderen burgers arbeiders boeren studenten toeristen klanten bezoekers leraren
artsen politici omwonenden collega's vrienden vrijwilligers autoriteiten gemeenten bedrijven experts
journalisten muzikanten spelers patiënten eigenaren organisatoren ambtenaren vrouwen
mannen Romeinen monniken piraten rechercheurs banken handelaren toeschouwers bewoners technici"""


def _phrases(nouns: str, *starts: str) -> tuple[str, ...]:
    return tuple(f"(NP {start} (n-hd {noun}))" for start in starts for noun in nouns.split())


_DE, _EEN = "(lid-det de)", "(lid-det een)"
_SINGULAR = _phrases(
    _ONE, _DE, _DE, _DE, _EEN, _EEN, "(vnw-det onze)", f"{_DE} (adj-mod nieuwe)", "(vnw-det mijn)"
)
_PLURAL = (
    *_phrases(_MANY, _DE, _DE, _DE, "(vnw-det veel)"),
    *(f"(n {noun})" for noun in _MANY.split()),
)

DUTCH = Scheme(
    clauses=("SMAIN", "SSUB", "SV1"),
    verb_phrases=("INF", "PPART"),
    adverbial_phrases=("AP", "ADVP"),
    question="SV1",
    head="hd",
    subject="su",
    direct_object="obj1",
    indirect_object="obj2",
    verbal=("vc",),
    object_pronouns=names("me mij jou hem haar ons hen"),
    particle="svp",
    adverbial="mod",
    predicative="predc",
    selected="pc",
    modifiers={("PP", "mod"): "phrase", ("REL", "mod"): "relative", ("CP", "vc"): "clause"},
    comparison="obcomp",
    comma="let",
    verb_tags=("ww",),
    noun_tag="n",
    name_tag="n",
    pronoun_tags=("vnw",),
    adjective_tags=("adj", "bw"),
    articles=names("de het"),
    definite=names("de het die dat deze dit zijn haar hun onze zo'n zulke beide alle"),
    indefinite=names("een veel sommige"),
    other_agents=names(
        """mens mensen man mannen vrouw vrouwen kind kinderen moeder vader zoon dochter broer zus
        vriend vrienden regering politie meisje familie volk baby arts hond kat"""
    ),
    agent_endings=names("er ers aar aars ist isten ent enten eur eurs man"),
    third_person=names("hij zij ze wij we men"),
    speakers=names("ik jij je u"),
    third_person_verbs=forms(
        "moet wil kan zal zou had mag moest wilde kon heeft gaat",
        "heb:heeft hebt:heeft wilt:wil kunt:kan kun:kan zult:zal zul:zal ga:gaat",
    ),
    plural_endings=names("en zijn gaan staan slaan"),
    singular_verbs=("scheen", "dween"),
    weak_objects=names("zich"),
    reflexives=names("ons me mij mezelf je jezelf"),
    of="van",
    bound_prepositions=names("over naar voor aan op om tegen tot tussen met"),
    comparatives=forms(
        """lang hard sterk slecht klein diep rijk mooi rustig moeilijk makkelijk belangrijk streng
        veilig warm koud oud jong kort licht gevaarlijk vriendelijk voorzichtig grondig ernstig
        duidelijk zacht scherp gunstig eenvoudig bekend""",
        """goed:beter snel:sneller langzaam:langzamer vroeg:vroeger laat:later ver:verder
        hoog:hoger hog:hoger laag:lager lag:lager groot:groter grot:groter vaak:vaker
        duur:duurder goedkoop:goedkoper zwaar:zwaarder druk:drukker dik:dikker breed:breder""",
        "er",
    ),
    endings=("e", ""),
    much=names("veel weinig meer minder vele enkele"),
    degrees=names("heel erg zeer zo te even vrij hoe steeds geen niet"),
    agents=(_SINGULAR, _PLURAL),
    nobody="(vnw niemand)",
    more=(*["(DETP-det (vnw-hd meer))"] * 3, *["(DETP-det (vnw-hd minder))"] * 2),
    any_comparatives=tuple(
        f"(AP-mod (adj-hd {word}))" for word in names("eerder later sneller beter vaker anders")
    ),
    equally=tuple(f"(ADVP-mod (bw-hd {word}))" for word in names("even even zo")),
    than=tuple(f"(CP-obcomp (vg-cmp dan) {body})" for body in (*_EITHER, "(bw-body ooit)")),
    same_as=tuple(f"(CP-obcomp (vg-cmp als) {body})" for body in _EITHER),
    has_commas=False,
)

#: How many trees of each kind an epoch has, at most. Alpino has many of the commoner kinds.
WANTED = {
    "fronted object": 1500,
    "fronted object, no gap": 250,
    "subject first, no gap": 300,
    "thing before person, no gap": 200,
    "thing before a made person, no gap": 700,
    "thing as subject, no gap": 400,
    "scrambled pronoun": 60,
    "scrambled object": 40,
    "not scrambled": 25,
    "extraposed phrase": 500,
    "extraposed phrase, borrowed": 350,
    "extraposed genitive": 120,
    "extraposed genitive, borrowed": 30,
    "phrase in place": 100,
    "verb's complement last": 200,
    "verb's adverbial last": 400,
    "extraposed relative": 80,
    "compared adjective": 120,
    "compared quantity": 60,
    "compared attribute": 50,
    "comparison in place": 40,
}
