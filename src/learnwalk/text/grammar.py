"""List the words and endings of each language that help to find concepts.

`GRAMMARS` has a `Grammar` for each of eight languages. Any other language is read without one.
English has further lists, which the rules and measures of `learnwalk.text.discovery` use.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Grammar(NamedTuple):
    """A grammar holds the few facts about a language that help to find its terms."""

    determiners: frozenset[str] = frozenset()
    """Articles, and other words that lead a noun, such as "each"."""
    pronouns: frozenset[str] = frozenset()
    """Those of the determiners that may also lead a verb, as "les" does in "les fusionner"."""
    copulas: frozenset[str] = frozenset()
    """Forms of "to be"."""
    connectors: frozenset[str] = frozenset()
    """Function words that may stand inside a term, as "of" does in "change of basis"."""
    exposition: frozenset[str] = frozenset()
    """Lemmas with which any textbook talks about itself and leads its reader."""
    naming: str = ""
    """A pattern for the words just before a term that is being introduced, such as "called"."""
    definitions: Mapping[str, tuple[str, str]] = {}
    """Patterns for the words before and after a term in a sentence that says what it is."""
    pointing: frozenset[str] = frozenset()
    """Words that point at a thing and make no term of it, as in "new matrix"."""
    numbered: frozenset[str] = frozenset()
    """The parts of a book that it refers to by number, such as "equation"."""
    adjectives: tuple[str, ...] = ()
    """The endings that show a lemma to be an adjective."""
    infinitives: tuple[str, ...] = ()
    """The endings that the lemmas of verbs have."""
    endings: tuple[str, ...] = ()
    """Inflections, for technical words that the dictionary lacks."""
    derivations: tuple[tuple[str, str], ...] = ()
    """The suffix of a derived word and that of its root, as in "independence" and "independent"."""
    head_first: bool = False
    """Whether the noun precedes its adjectives."""
    elides: bool = False
    """Whether an apostrophe ends a word, as in "l'espace"."""
    capitalises_nouns: bool = False
    """Whether every noun has a capital, as in German."""
    nominatives: tuple[frozenset[str], ...] = ()
    """Articles after which a term has the form by which to name it, the best first."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> tuple[tuple[str, str], ...]:
    """Split a text such as "ence/ent ness/" into pairs: (("ence", "ent"), ("ness", ""))."""
    return tuple((pair.partition("/")[0], pair.partition("/")[2]) for pair in text.split())


_ENGLISH_DETERMINERS = _words(
    "a an the each every any its their this these those no some our your whose"
)

ENGLISH_BEFORE_VERBS = _words("we you to can will must may should would could not i they it cannot")
"""Words that a verb usually follows."""

ENGLISH_AFTER_VERBS = _words("to that with on for from by about into")
"""Words that often follow a verb."""

ENGLISH_DEGREES = _words("more most very less too so quite as")
"""Words that an adjective usually follows."""

ENGLISH_NARRATION = _words("he she his her him was were had i my me did")
"""Words that show a sentence to be part of a story."""

_ENGLISH_POINTING = _words(
    """
    new old single original following previous preceding prior entire different given certain
    actual appropriate arbitrary above desired resulting corresponding remaining various additional
    possible important interesting useful usual familiar vast excellent nice necessary using
    whole exact
    """
)

ENGLISH_PREPOSITIONS = _words("of in on at by for from with between into and than per")
"""Words that a noun without an article often follows."""

ENGLISH_STRESSED = _words(
    "really exactly actually definitely entirely completely extremely strongly"
)
"""Words that an author marks only for stress."""

ENGLISH_FUNCTION_WORDS = (
    _ENGLISH_DETERMINERS
    | ENGLISH_BEFORE_VERBS
    | _words(
        """
        about above according across after again against all almost along already also although
        always among and another anything around as at away be because before behind below beside
        besides between beyond both but by despite do down during either else enough etc ever
        everything except few for from further furthermore have he hence her here him his how
        however if in indeed inside instead into itself just let likewise many me might more
        moreover most much my near neither never nevertheless next none nor nothing now of off
        often on once only onto or other otherwise out outside over own per perhaps quite rather
        same several shall she since so something sometimes soon still such than that them
        themselves then there thereby therefore though through throughout thus together too toward
        towards under unless unlike until up upon us versus very via well what whatever when
        whenever where whereas whether which while who whom why with within without yes yet
        yourself one two three four five six seven eight nine ten twice first second third fourth
        fifth last ii iii iv vi vs cf eg ie non
        """
    )
)
"""Words that serve the grammar, and name no concept in any subject."""

ENGLISH_EXPOSITION = _words(
    """
    activity answer appendix book chapter claim conclusion corollary definition detail discussion
    example exercise fact fig hint idea illustration instance item lecture lemma page paragraph
    preview proof proposition question reader remark section subsection theorem tip topic way thing
    able appear apply arise ask assume become begin call check choose come compute conclude
    consider consist contain correspond define demonstrate denote depend describe determine discuss
    establish exist explain find finish follow get give go happen illustrate imply include
    introduce involve know like look make mention need note notice observe obtain produce prove
    provide recall refer require say see seem show suppose take tell think try understand use
    verify want write yield suffice ensure calculate perform construct create
    actual appropriate arbitrary certain convenient different easy important interesting new
    obvious possible previous prior straightforward useful usual various earlier later familiar
    following available case result part
    explore remember justification thinking finding notion concept technique occur allow employ
    express guarantee presence significance respect optional importance
    """
)
"""Lemmas with which any textbook talks about itself and leads its reader."""

ENGLISH_SCHOLARLY = _words(
    """
    ability advantage alternative amount analogy application approach area aspect assumption attempt
    author background basics beginner benefit bit bottom caution challenge change choice
    circumstance collection combination comment comparison complication concern connection
    consequence consideration content context contrast convenience course day description difference
    difficulty disadvantage distinction downside effort end explanation extent failure feature
    figure focus footnote form goal guideline half hand hour implication improvement information
    insight intuition interest issue job kind lack level list location lot majority manner material
    matter meaning middle minute mistake moment month motivation name nature need number opportunity
    option outline overview pair people person phenomenon picture piece place portion position
    possibility practice problem purpose reason relationship requirement researcher rest review role
    scenario sense sentence setting shortcut shorthand side situation size sort step story strategy
    student study subject subtlety success suggestion summary task term terminology text time today
    tool top total trick trouble type typo use user variety version view warning week word work
    world year
    accomplish achieve add address adjust affect agree analyze assess avoid believe bring build care
    carry cause characterize clarify combine compare complete conduct confirm confuse connect
    continue convert convince cover deal decide design develop differ discover display distinguish
    draw emphasize enable encounter enter examine expect experience fail feel fill fix forget
    generalize generate guess handle help hold identify ignore improve increase indicate inspect
    interpret investigate justify keep lead learn leave live locate maintain manipulate meet mimic
    miss modify move offer omit pick play plug predict prefer prepare present prevent proceed put
    quantify reach read realize receive recognize relate rely remain remove repeat replace report
    represent rewrite run satisfy save seek select serve simplify skip solve specify spend start
    stay stop suggest summarise summarize supply support talk teach tend treat turn vary wait watch
    wish wonder
    acceptable accurate additional apparent bad basic big brief broad careful clear common complex
    complicated concise considerable correct crucial current difficult distinct effective entire
    equal essential evident exact excellent explicit extra extreme fast favorite final fine full
    fundamental general good great handy hard helpful high huge identical incorrect individual
    initial key large late likely little long low main major minor multiple necessary nice old
    original overall particular popular powerful practical precise present quick rare real
    reasonable recent relevant right sensible separate short significant similar simple single slow
    small special specific strong subtle sufficient suitable sure surprising tedious tiny tricky
    true typical unchanged unique unknown unusual valid whole wide wrong young
    """
)
"""Lemmas of scholarly prose in any subject. They count against a phrase, but do not bar it."""

_ASIDE = r"(?:\| [^|¶]{,40} \| )?"
_IS_THE = r"(?:is|are) (?:an?|the|one|any|_|defined|when)"
# In these patterns | is any punctuation, ¶ the break between sentences, and _ a formula or code.
_ENGLISH_DEFINITIONS = {
    "we call this X": (r"(?:call|say|refer) [^¶]{,80}?(?:an?|the|is|are|as)", r"[|¶]|if|of|when"),
    "is X if": (r"(?:is|are)(?: an?| in)?", r"(?:_ |\| |to \S+ )?(?:if|when|whenever|provided)"),
    "X is a": (r"(?:[|¶]|then|and|while)(?: an?| the)?(?: _)?", f"(?:_ )?{_ASIDE}{_IS_THE}"),
    "the X of a thing is the": (
        r"(?:[|¶]|then|and) (?:an?|the)(?: _)?",
        rf"(?:_ )?(?:of|for|between|from|in|on|associated) [^|¶]{{,60}}? {_IS_THE}",
    ),
    "X refers to": (
        r"[|¶]|an?|the|and",
        _ASIDE + "(?:refers? to|(?:occurs?|happens) when|means|involves|describes|is defined"
        "|is characterized|consists of|states that)",
    ),
}


def _definitions(articles: str, copulas: str, conditions: str) -> dict[str, tuple[str, str]]:
    """Return a language's `Grammar.definitions`, for the wordings "A X is a" and "is X if".

    X is the term. The arguments are regular expressions for the language's words for "a" or "the",
    for "is" and for "if", such as "wenn|falls".
    """
    return {
        "X is a": (f"[|¶] (?:{articles})", f"(?:_ )?{_ASIDE}(?:{copulas}) (?:{articles})"),
        "is X if": (f"(?:{copulas})(?: (?:{articles}))?", rf"(?:_ |\| )?(?:{conditions})"),
    }


GRAMMARS = {
    "en": Grammar(
        determiners=_ENGLISH_DETERMINERS,
        copulas=_words("is are be being was were"),
        connectors=_words("of"),
        exposition=ENGLISH_EXPOSITION,
        naming=(
            r"called|termed|named|known as|said to be|to as|define|the terms?|(?:concept|notion) of"
        ),
        definitions=_ENGLISH_DEFINITIONS,
        pointing=_ENGLISH_POINTING,
        numbered=_words(
            "appendix chapter corollary definition equation example exercise figure lemma line "
            "listing page part problem proposition reference section step table theorem week"
        ),
        adjectives=("al", "ic", "ive", "ous", "ble", "ful", "ary", "less"),
        derivations=_pairs(
            "ly/ ically/ic bly/ble ence/ent ency/ent ance/ant ancy/ant ity/ ity/e bility/ble ness/ "
            "ism/ic ism/ous y/ic y/ical ia/ic sis/tic eity/eous ation/ate ation/e ation/ ication/y "
            "tion/t tion/te sion/sive uction/uctive rjection/rjective "
            "njection/njective ijection/ijective ssion/ss ption/be ment/ ance/ ence/e"
        ),
    ),
    "de": Grammar(
        determiners=_words(
            "der die das den dem des ein eine einen einem einer eines jede jeder jedes jeden jedem "
            "diese dieser dieses diesen diesem kein keine im am vom zum zur beim"
        ),
        copulas=_words("ist sind"),
        exposition=_words(
            "abschnitt aufgabe beispiel bemerkung beweis definition folgend gelten "
            "hinweis kapitel korollar lemma zeigen betrachten bezeichnen nennen heissen übung"
        ),
        naming=r"heißt|heißen|heisst|heissen|nennt man|nennen wir|sogenannte[nrs]?|spricht man von",
        definitions=_definitions("der|die|das|eine?", "ist|sind", "wenn|falls"),
        numbered=_words("abbildung abschnitt aufgabe gleichung kapitel satz seite tabelle zeile"),
        adjectives=("ig", "isch", "iv", "bar", "al", "är"),
        endings=("e", "en", "n", "s", "es", "er", "em"),
        derivations=_pairs("keit/ heit/ igkeit/ ität/ ung/en ion/iv ismus/ enz/ent anz/ant"),
        capitalises_nouns=True,
        nominatives=(_words("ein eine"), _words("die das")),
    ),
    "nl": Grammar(
        determiners=_words("de het een elke elk deze dit geen"),
        copulas=_words("is zijn"),
        exposition=_words("bewijs definitie hoofdstuk oefening opgave paragraaf voorbeeld"),
        naming=r"heet|heten|noemen we|noemt men|zogenaamde?",
        definitions=_definitions("de|het|een", "is|zijn", "als|indien"),
        numbered=_words("figuur hoofdstuk paragraaf stelling tabel vergelijking"),
        endings=("en", "s", "e"),
        derivations=_pairs("heid/ iteit/ ing/en"),
    ),
    "fr": Grammar(
        determiners=_words(
            "le la les l' un une du des au aux ce cet cette ces chaque son sa ses leur leurs"
        ),
        pronouns=_words("le la les l' leur"),
        copulas=_words("est sont"),
        connectors=_words("de d' du des"),
        exposition=_words(
            "appeler chapitre considérer corollaire définition démonstration exemple exercice "
            "falloir faire figure lemme montrer noter preuve remarque section supposer théorème "
            "utiliser voir aide annexe astuce besoin cas chose conclusion conseil contenu côté "
            "début détail étape étude façon fait fin fois idée intérêt introduction lecteur livre "
            "manière moment notion ouvrage page paragraphe partie plupart possibilité principe "
            "problème proposition question raison rappel réponse résultat résumé rubrique "
            "situation sorte sujet titre usage utilisation"
        ),
        naming=r"appelle|appelons|appelée?s?|dite?s?|nommée?s?|parle d[e']",
        definitions=_definitions("le|la|les|l'|une?|des", "est|sont", "si|s'|lorsque|lorsqu'"),
        pointing=_words(
            "suivant précédent donner définir correspondant considérer obtenir utiliser nouveau "
            "même autre seul premier dernier différent possible important nécessaire quelconque "
            "propre prochain donné défini fournir idem vrai faux"
        ),
        numbered=_words("chapitre équation exercice figure ligne page section tableau théorème"),
        adjectives=("al", "el", "ique", "if", "eux", "ble", "aire", "ant", "ent", "é"),
        infinitives=("er", "ir", "re"),
        endings=("s", "es", "e", "x"),
        derivations=_pairs("ement/ ment/ ance/ant ence/ent ité/ ité/e bilité/ble ation/er isme/e"),
        head_first=True,
        elides=True,
    ),
    "es": Grammar(
        determiners=_words(
            "el la los las un una unos unas del al este esta estos estas cada su sus"
        ),
        pronouns=_words("la los las al"),
        copulas=_words("es son"),
        connectors=_words("de del"),
        exposition=_words(
            "capítulo considerar corolario definición demostración ejemplo ejercicio figura lema "
            "llamar mostrar observación sección suponer teorema utilizar apartado caso cosa "
            "detalle forma hecho idea lector libro manera mayoría modo momento página parte paso "
            "pregunta problema respuesta resultado resumen situación tema uso vez"
        ),
        naming=r"llama|llaman|llamamos|llamad[oa]s?|denominan?|denominad[oa]s?|conoce como",
        definitions=_definitions("el|la|los|las|una?", "es|son", "si|cuando"),
        pointing=_words(
            "siguiente anterior dar definir correspondiente obtener utilizar nuevo mismo otro "
            "primero último diferente distinto posible importante necesario"
        ),
        numbered=_words("capítulo ecuación ejercicio figura línea página sección tabla teorema"),
        adjectives=("al", "ico", "ivo", "oso", "ble", "ario", "ante", "ente"),
        infinitives=("ar", "er", "ir"),
        endings=("s", "es"),
        derivations=_pairs(
            "mente/ amente/o encia/ente ancia/ante idad/ idad/o bilidad/ble ación/ar ismo/o"
        ),
        head_first=True,
    ),
    "pt": Grammar(
        determiners=_words(
            "o a os as um uma do da dos das no na nos nas ao este esta cada seu sua"
        ),
        copulas=_words("é são"),
        connectors=_words("de do da dos das"),
        exposition=_words(
            "capítulo definição demonstração exemplo exercício figura seção teorema "
            "caso coisa fato forma ideia leitor livro maioria maneira modo momento página parte "
            "passo pergunta problema resposta resultado resumo situação uso vez"
        ),
        naming=r"chama se|chamamos|chamad[oa]s?( de)?|denominad[oa]s?|conhecid[oa]s? como",
        definitions=_definitions("os?|as?|uma?", "é|são", "se|quando"),
        pointing=_words("seguinte anterior dar definir obter novo mesmo outro diferente possível"),
        numbered=_words("capítulo equação exercício figura linha página seção tabela teorema"),
        adjectives=("al", "ico", "ivo", "oso", "vel", "ário", "ante", "ente"),
        infinitives=("ar", "er", "ir"),
        endings=("s", "es"),
        derivations=_pairs("mente/ amente/o ência/ente idade/ idade/o bilidade/vel ação/ar"),
        head_first=True,
    ),
    "it": Grammar(
        determiners=_words(
            "il lo la i gli le l' un uno una un' del della dei delle dell' nel nella ogni"
        ),
        copulas=_words("è sono"),
        connectors=_words("di d' del della dei delle dell'"),
        exposition=_words(
            "capitolo definizione dimostrazione esempio esercizio figura sezione teorema caso cosa "
            "domanda fatto idea lettore libro modo momento pagina paragrafo parte problema "
            "risposta risultato situazione uso volta"
        ),
        naming=r"chiama|chiamano|chiamat[oaie]|dett[oaie]|si dice",
        definitions=_definitions("il|lo|la|i|gli|le|l'|un[oa']?", "è|sono", "se|quando"),
        pointing=_words("seguente precedente dare definire ottenere nuovo stesso altro diverso"),
        numbered=_words("capitolo equazione esercizio figura pagina riga sezione tabella teorema"),
        adjectives=("ale", "ico", "ivo", "oso", "bile", "ario", "ante", "ente"),
        infinitives=("are", "ere", "ire"),
        derivations=_pairs("mente/e amente/o enza/ente ità/e ità/o azione/are"),
        head_first=True,
        elides=True,
    ),
    "ca": Grammar(
        determiners=_words("el la els les l' un una del dels al als aquest aquesta cada"),
        copulas=_words("és són"),
        connectors=_words("de d' del dels"),
        naming=r"anomena|anomenat|anomenada",
        definitions=_definitions("el|la|els|les|l'|una?", "és|són", "si|quan"),
        numbered=_words("capítol equació exercici figura línia pàgina secció taula teorema"),
        adjectives=("al", "ic", "iu", "ós", "ble", "ari", "ant", "ent"),
        infinitives=("ar", "er", "ir", "re"),
        endings=("s",),
        head_first=True,
        elides=True,
    ),
}
"""The grammar of each language that has one, by its code."""
