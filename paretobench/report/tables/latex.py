"""Any text as LaTeX that pdfLaTeX compiles without further packages, and prints as typed."""

import re
import unicodedata

from paretobench.report.wording import printable

_GREEK = """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho
varsigma sigma tau upsilon varphi chi psi omega"""
_CAPITAL_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SYMBOLS = dict(zip("αβγδεζηθικλμνξοπρςστυφχψω", _GREEK.split(), strict=True))
_SYMBOLS |= dict(zip("ΓΔΘΛΞΠΣΥΦΨΩ", _CAPITAL_GREEK.split(), strict=True))
_SYMBOLS |= {"≥": "geq", "≤": "leq", "µ": "mu", "×": "times", "√": "surd", "∞": "infty"}
_COMMANDS = (
    {special: "\\" + special for special in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {"'": r"\textquotesingle{}", "`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # after \\ these would be read as its options
    | {symbol: f"$\\{name}$" for symbol, name in _SYMBOLS.items() if name != "-"}
    | {"†": r"$^\dagger$", "–": "--"}
)
_IN_EVERY_FONT = re.compile(
    "[ -~ßæÆøØœŒłŁ]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]"
)
"""ASCII, and the letters that LaTeX's default fonts have or can build with an accent."""
_LAST_LATIN = "\u017f"


def _character(character: str) -> str:
    """LaTeX for one character. Where pdfLaTeX has no glyph for it, it prints the code point."""
    if character in _COMMANDS:
        return _COMMANDS[character]
    decomposed = unicodedata.normalize("NFD", character)
    if character <= _LAST_LATIN and _IN_EVERY_FONT.fullmatch(decomposed):
        return character
    code_point = f"{{[}}U+{ord(character):04X}{{]}}"
    if "\u00a0" <= character <= _LAST_LATIN:
        in_t1 = rf"{{\fontencoding{{T1}}\selectfont {character}}}"
        is_known = rf"\ifcsname u8:\detokenize{{{character}}}\endcsname"
        code_point = rf"{is_known}{in_t1}\else{code_point}\fi"
    return rf"\ifdefined\Umathchar {character}\else{code_point}\fi{{}}"


def as_latex(text: str) -> str:
    r"""The text with special characters escaped, and ligatures such as -- broken up.

    >>> print(as_latex("ε-grid --fast 5%"))
    $\varepsilon$-grid -{}-fast 5\%
    """
    characters = unicodedata.normalize("NFC", printable(text))
    pieces = []
    for character, following in zip(characters, characters[1:] + " ", strict=False):
        is_ligature = character + following in ("--", ",,", "-–", "–-")
        pieces.append(_character(character) + ("{}" if is_ligature else ""))
    return "".join(pieces).replace(r"n\textasciicircum{}$\alpha$", r"$n^\alpha$")
