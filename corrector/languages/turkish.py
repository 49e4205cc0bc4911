"""The letter rules of Turkish. It has no phonetic rules or word lists."""

from corrector.languages.language import Language

LANGUAGE = Language("tr", folded={"I": "ı"}, confusions="ı i, ş sh, ç ch", silent="ğh")
