"""What people type in TOML files that is not TOML, or is TOML with another meaning."""

import re
from collections.abc import Iterator

_STRING_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*''')
_PATH_ADVICE = "Write a Windows path with / or in single quotes: \\ in double quotes is an escape."

# The first that matches the line's text outside strings and comments gives the advice.
_SLIPS = (
    ("[“”„‟«»‘’]", 'Use straight quotes (") in place of typographic ones.'),
    ("[\xa0\u2000-\u200b\u202f\u3000\ufeff]", "Replace the invisible character with a space."),
    ("[−–—]", "Use a plain minus sign (-)."),
    (r"=\s*[-+]?\d+,\d+([eE][-+]?\d+)?\s*$", "Write decimals with a point, and a list as [1, 2]."),
    (r"\b(True|False|TRUE|FALSE)\b|=\s*(yes|no|on|off)\s*$", "Write true or false, in lower case."),
    ("^```", "Remove the Markdown fence."),
    (r"^\s*(;|//)", "Begin a comment with #."),
    (r";", "Separate a list's items with commas, and write decimals with a point."),
    (r"^\s*\w+\s*:", "Write key = value, with = in place of the colon."),
    (r"(?<![\w.])\.\d|\d\.(?!\d)\s*([,\]]|$)", "Put a digit on each side of the point, as in 0.5."),
    (r'=\s*""\s*,', 'Put a list in brackets, as in ["a", "b"].'),
    (r'^[^"]*=.*([^\W\d_eE]|[%°:/])', 'Put text, and a number with a unit, in quotes: "4bar".'),
)


def _bare(text: str) -> str:
    """Line for line, with strings emptied and comments removed."""
    return _STRING_OR_COMMENT.sub(
        lambda found: '""' * (found[0][0] != "#") + "\n" * found[0].count("\n"), text
    )


def explain(text: str, message: str) -> str:
    """The line that the parser's message names, and the likely remedy."""
    lines = text.split("\n")
    place = re.search(r"line (\d+)", message)
    line = lines[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    line = line[:1000]  # the patterns are for what a person types, and slow on more
    advice = (advice for pattern, advice in _SLIPS if re.search(pattern, _bare(line)))
    remedy = _PATH_ADVICE if re.search(r'"[^"]*\\', line) else next(advice, "")
    if "overwrite" in message or "twice" in message:
        remedy = "A key or a [table] may appear only once."
    return f"{remedy} The line is: {line.strip()[:100]}".lstrip()


def misreadings(text: str) -> Iterator[str]:
    """Valid TOML that does not mean what was typed."""
    if "\\" in text:
        for found in _STRING_OR_COMMENT.finditer(text):
            is_path = re.fullmatch(r'"(?:[A-Za-z]:\\.*|.*\.\w{2,8}|.*/)"', found[0])
            if is_path and re.search(r"\\[btnfr]", found[0].replace("\\\\", "")):
                number = 1 + text.count("\n", 0, found.start())
                yield f"line {number}: {found[0]}. {_PATH_ADVICE}"
    if re.search(r"\d,\d", text):
        for number, line in enumerate(_bare(text).split("\n"), 1):
            if re.search(r"\[\s*-?\d+,\d+(,\s+-?\d+(,\d+)?)+\s*\]|\[\s*0,\d\d+\s*\]", line):
                yield (
                    f"line {number}: {line.strip()[:60]} seems to have decimal commas. Write "
                    "decimals with a point, and a space after each comma of a list."
                )
