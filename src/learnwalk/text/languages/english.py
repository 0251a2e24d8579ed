"""English words that name no concept in any subject."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DETERMINERS = _words("a an the each every any its their this these those no some our your whose")
BEFORE_VERBS = _words("we you to can will must may should would could not i they it cannot")
AFTER_VERBS = _words("to that with on for from by about into")
DEGREES = _words("more most very less too so quite as")
NARRATION = _words("he she his her him was were had i my me did")
PASSING = _words(
    """
    new old single original following previous preceding prior entire different given certain
    actual appropriate arbitrary above desired resulting corresponding remaining various additional
    possible important interesting useful usual familiar vast excellent nice necessary using
    """
)
"""Words that point at a thing, and make no term of it."""
STRESSED = _words("really exactly actually definitely entirely completely extremely strongly")
BE = _words("is are be being was were")

FUNCTION_WORDS = (
    DETERMINERS
    | BEFORE_VERBS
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

EXPOSITION = _words(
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

GENERAL = _words(
    """
    ability advantage alternative amount analogy application approach area aspect assumption attempt
    author background basics beginner benefit bit bottom caution challenge change choice
    circumstance collection combination comment comparison complication concern connection
    consequence consideration content context contrast convenience course day description
    difference difficulty disadvantage distinction downside effort end explanation extent failure
    feature focus footnote form goal guideline half hand hour implication improvement information
    insight intuition interest issue job kind lack level list location lot majority manner material
    matter meaning middle minute mistake moment month motivation name nature need number opportunity
    option outline overview pair people person phenomenon picture piece place portion position
    possibility practice problem purpose reason relationship requirement researcher rest review
    role scenario sense sentence setting shortcut shorthand side situation size sort step story
    strategy student study subject subtlety success suggestion summary task term terminology text
    time today tool top total trick trouble type typo use user variety version view warning week
    word work world year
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
