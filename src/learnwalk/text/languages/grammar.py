"""The little grammar that helps to find terms. A language without an entry is read without it."""

from typing import NamedTuple

from learnwalk.text.languages import english


class Grammar(NamedTuple):
    determiners: frozenset[str] = frozenset()
    copulas: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()
    """Function words that may stand inside a term, as "of" does in "change of basis"."""
    exposition: frozenset[str] = frozenset()
    """Lemmas with which any textbook talks about itself and leads its reader."""
    naming: str = ""
    """A pattern for the words just before a term that is being introduced."""
    endings: tuple[str, ...] = ()
    """Inflections, for technical words that the dictionary lacks."""
    derivations: tuple[tuple[str, str], ...] = ()
    """Pairs of suffixes that turn a word into another part of speech for the same idea."""
    head_first: bool = False
    """Whether the noun precedes its adjectives."""
    elides: bool = False
    """Whether an apostrophe ends a word, as in "l'espace"."""
    capitalises_nouns: bool = False
    nominatives: tuple[frozenset[str], ...] = ()
    """Articles after which a term has the form by which to name it, the best first."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> tuple[tuple[str, str], ...]:
    return tuple((pair.partition("/")[0], pair.partition("/")[2]) for pair in text.split())


GRAMMARS = {
    "en": Grammar(
        english.DETERMINERS,
        english.BE,
        _words("of"),
        english.EXPOSITION,
        r"called|termed|named|known as|said to be|to as|define|the terms?|(?:concept|notion) of",
        derivations=_pairs(
            "ly/ ically/ic bly/ble ence/ent ency/ent ance/ant ancy/ant ity/ ity/e bility/ble ness/ "
            "ism/ic ism/ous y/ic y/ical ia/ic sis/tic eity/eous ation/ate ation/e ation/ ication/y "
            "tion/t tion/te sion/sive uction/uctive rjection/rjective "
            "njection/njective ijection/ijective ssion/ss ption/be ment/ ance/ ence/e"
        ),
    ),
    "de": Grammar(
        _words(
            "der die das den dem des ein eine einen einem einer eines jede jeder jedes jeden jedem "
            "diese dieser dieses diesen diesem kein keine im am vom zum zur beim"
        ),
        _words("ist sind"),
        exposition=_words(
            "abschnitt aufgabe beispiel bemerkung beweis definition folgend gelten "
            "hinweis kapitel korollar lemma zeigen betrachten bezeichnen nennen heissen übung"
        ),
        naming=r"heißt|heißen|heisst|heissen|nennt man|nennen wir|sogenannte[nrs]?|spricht man von",
        endings=("e", "en", "n", "s", "es", "er", "em"),
        derivations=_pairs("keit/ heit/ igkeit/ ität/ ung/en ion/iv ismus/ enz/ent anz/ant"),
        capitalises_nouns=True,
        nominatives=(_words("ein eine"), _words("die das")),
    ),
    "nl": Grammar(
        _words("de het een elke elk deze dit geen"),
        _words("is zijn"),
        exposition=_words("bewijs definitie hoofdstuk oefening opgave paragraaf voorbeeld"),
        naming=r"heet|heten|noemen we|noemt men|zogenaamde?",
        endings=("en", "s", "e"),
        derivations=_pairs("heid/ iteit/ ing/en"),
    ),
    "fr": Grammar(
        _words("le la les l' un une du des au aux ce cet cette ces chaque son sa ses leur leurs"),
        _words("est sont"),
        _words("de d' du des"),
        _words(
            "appeler chapitre considérer corollaire définition démonstration exemple exercice "
            "falloir faire figure lemme montrer noter preuve remarque section supposer théorème "
            "utiliser voir"
        ),
        r"appelle|appelons|appelée?s?|dite?s?|nommée?s?|parle d[e']",
        ("s", "es", "e", "x"),
        _pairs("ement/ ment/ ance/ant ence/ent ité/ ité/e bilité/ble ation/er isme/e"),
        head_first=True,
        elides=True,
    ),
    "es": Grammar(
        _words("el la los las un una unos unas del al este esta estos estas cada su sus"),
        _words("es son"),
        _words("de del"),
        _words(
            "capítulo considerar corolario definición demostración ejemplo ejercicio figura lema "
            "llamar mostrar observación sección suponer teorema utilizar"
        ),
        r"llama|llaman|llamamos|llamad[oa]s?|denominan?|denominad[oa]s?|conoce como",
        ("s", "es"),
        _pairs("mente/ amente/o encia/ente ancia/ante idad/ idad/o bilidad/ble ación/ar ismo/o"),
        head_first=True,
    ),
    "pt": Grammar(
        _words("o a os as um uma do da dos das no na nos nas ao este esta cada seu sua"),
        _words("é são"),
        _words("de do da dos das"),
        _words("capítulo definição demonstração exemplo exercício figura seção teorema"),
        r"chama se|chamamos|chamad[oa]s?( de)?|denominad[oa]s?|conhecid[oa]s? como",
        ("s", "es"),
        _pairs("mente/ amente/o ência/ente idade/ idade/o bilidade/vel ação/ar"),
        head_first=True,
    ),
    "it": Grammar(
        _words("il lo la i gli le l' un uno una un' del della dei delle dell' nel nella ogni"),
        _words("è sono"),
        _words("di d' del della dei delle dell'"),
        _words("capitolo definizione dimostrazione esempio esercizio figura sezione teorema"),
        r"chiama|chiamano|chiamat[oaie]|dett[oaie]|si dice",
        derivations=_pairs("mente/e amente/o enza/ente ità/e ità/o azione/are"),
        head_first=True,
        elides=True,
    ),
    "ca": Grammar(
        _words("el la els les l' un una del dels al als aquest aquesta cada"),
        _words("és són"),
        _words("de d' del dels"),
        naming=r"anomena|anomenat|anomenada",
        endings=("s",),
        head_first=True,
        elides=True,
    ),
}
