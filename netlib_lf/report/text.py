"""Numbers as text, and names from users' files made harmless in each output format."""

import math
import re
import unicodedata

from ..results.measures import TIME, Measure

_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "*": "$^*$", "×": r"$\times$", "±": r"$\pm$", "–": "--", "−": "$-$"},
    **{"ε": r"$\epsilon$", "β": r"$\beta$", "λ": r"$\lambda$", "ζ": r"$\zeta$", "δ": r"$\delta$", "≤": r"$\le$"},
    **{"Ā": r"$\bar{A}$", "₀": "$_0$", "σ": r"$\sigma$", "ᵀ": "$^T$"},
    **{"†": r"$^\dagger$", "“": "``", "”": "''", "’": "'", "—": "---", "…": r"\dots{}", "`": r"\`{}"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"α": r"$\alpha$", "γ": r"$\gamma$", "μ": r"$\mu$", "ρ": r"$\rho$", "τ": r"$\tau$", "≥": r"$\ge$"},
    '"': r"\texttt{\char34}",
}
# Unicode's combining accents, and LaTeX's commands for them.
_ACCENTS = {
    **{"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": "."},
    **{"\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"},
}


def printable(text: str) -> str:
    """Control characters, such as a terminal's escapes and line breaks, spelled out."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp") else char for char in text
    )


def abridged(text: str, width: int) -> str:
    """In the middle, since it is often the end that tells two long names apart."""
    half = width // 2
    return text if len(text) <= width else f"{text[:half]}…{text[half + 1 - width :]}"


def markdown(text: str) -> str:
    text = re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.)", r"\\\1", printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _latex_character(char: str) -> str:
    """pdflatex stops at a letter that its fonts lack, so such a one is given by its number in Unicode."""
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    letter, *accents = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"


def latex(text: str) -> str:
    apart = re.split(r"(?<=-)(?=-)", unicodedata.normalize("NFC", printable(text)))  # two hyphens would make a dash
    return "{}".join("".join(map(_latex_character, part)) for part in apart)


def spreadsheet(value: object) -> object:
    """A spreadsheet would run text that starts like a formula. An apostrophe in front keeps it text."""
    if not isinstance(value, str):
        return value
    value = printable(value)
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def figure(value: float | None, digits: int = 3) -> str:
    """To `digits` significant digits, with an exponent only where that is shorter to read."""
    if value is None or not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e6:
        return brief(value)
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def brief(value: float | None) -> str:
    """Two digits and a short exponent, such as 8.6e4."""
    if value is None or value == 0 or 0.1 <= abs(value) < 100:
        return figure(value, 2)
    mantissa, _, exponent = f"{value:.1e}".partition("e")
    return f"{mantissa}e{int(exponent)}"


def count(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return f"{figure(seconds * 1e3)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


def amount(value: float, measure: Measure) -> str:
    if measure is TIME:
        return duration(value)
    return count(value) if value >= 100 or abs(value - round(value)) < 0.005 else figure(value)
