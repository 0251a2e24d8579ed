"""English words that name no concept in any subject."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ARTICLES = _words("a an the")
DETERMINERS = ARTICLES | _words("each every any its their this these those no some our your whose")
BEFORE_VERBS = _words("we you to can will must may should would could not i they it cannot")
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
