"""What one header says: the quantity that it names, and its unit."""

import re
import unicodedata
from functools import cache, lru_cache

from fastvirial.errors import FastvirialError
from fastvirial.units import FRACTION, Unit, find_unit, is_gauge, require_unit

TEXT = "text"  # the dimension of a column of labels

_ALIASES = {
    "T": "temperature|temp|temperatur|température|temperatura|температура|темп|т",
    "p": "pressure|press|pres|druck|pression|presión|pressione|давление|давл|р|pabs|рабс",
    "rho": "density|dens|mass density|ρ|dichte|плотность",
    "rho_molar": "molar density|rhomolar|молярная плотность",
    "h": "enthalpy|specific enthalpy|enthalpie|энтальпия",
    "h_molar": "molar enthalpy",
    "s": "entropy|specific entropy|entropie|энтропия",
    "s_molar": "molar entropy",
    "u": "internal energy|specific internal energy|внутренняя энергия",
    "u_molar": "molar internal energy",
    "Q": "quality|vapour quality|vapor quality|степень сухости",
    "x": "mole fraction|molar fraction|x1|х|мольная доля",
    "x_mass": "mass fraction|массовая доля",
    "Z": "compressibility factor|коэффициент сжимаемости",
    "v": "specific volume|удельный объем|удельный объём",
    "v_molar": "molar volume|vm|молярный объем|молярный объём",
    "B": "second virial coefficient",
    "cp": "cp0|cp°|heat capacity",
    "molar_mass": "m|mw|molecular weight|молярная масса",
    "uncertainty": "relative uncertainty|rel unc|unc|δ|погрешность",
    "phase": "фаза",
}
_UNCERTAINTY_FORMS = ("sigma {}", "σ {}", "{} uncertainty", "{} unc", "{} err", "{} error")
_QUALIFIER = r"(?:(?:absolute?|abs|gauge|gage|абсолютное|абс|избыточное|изб)[\s_.]+)?"
_BRACKETED = re.compile(r"[\[({](.*)[\])}]\s*$|,(.*)$")
_REMARK = re.compile(r"\s*\([^()]*:[^()]*\)$")  # as loggers add: (S/N: 123)
# These mean gauge pressure in any text, and the next only in the header of a pressure.
_GAUGE_PHRASE = re.compile(
    r"(?i)relativ\w?[\s_\-]*(druck|press)|pres+i[oó]ne?s?[\s_]+(relativ|effecti)|unterdruck"
    r"|surpression|sobrepres|sovrapress|overdruk|[öo]ver(tryck|trykk?)|nadciśn|přetlak|表压|ゲージ圧"
    r"|(?<![^\W_])p_?(rel|ü)(?![^\W_])|(?<![^\W_])p_g(?![^\W_])"
)
_GAUGE_WORD = re.compile(
    r"(?<![^\W_])(?:(?i:rel|relati[fv]\w?|eff|ü|отн)|g|(?<=[(\[])G)(?![^\W_])|^[pP]g(?![^\W_])"
)


@lru_cache(1 << 15)
def plain(header: str) -> str:
    text = unicodedata.normalize("NFKC", header.replace("º", "°").replace("˚", "°"))
    return " ".join(re.sub("[\u200b\ufeff]", "", text).split()).strip("#*:'\" ")


@cache
def _pattern(name: str, dimension: str) -> re.Pattern[str]:
    spellings = [name, *filter(None, _ALIASES.get(name, "").split("|"))]
    if name.startswith("u_") and name != "u_molar":
        spellings += [form.format(name[2:]) for form in _UNCERTAINTY_FORMS]
    if dimension == FRACTION:
        spellings += [f"{letter}_{name}" for letter in "xyzw"]
    loose = [r"[\s_\-(),]*".join(re.findall(r"[^\W_]", word)) for word in spellings]
    longest_first = "|".join(sorted(loose, key=len, reverse=True))
    return re.compile(rf"{_QUALIFIER}(?:{longest_first})(?![^\W_])(.*)", re.IGNORECASE)


def after_name(name: str, dimension: str, header: str) -> str | None:
    """What follows the quantity's name or alias, if the header starts with one."""
    match = _pattern(name, dimension).fullmatch(plain(header))
    return re.sub(r"^[\s_(]*(?:in|в)[\s_]+(?=\S)", "", match[1]).strip(" )") if match else None


def speaks_of_gauge(text: str) -> bool:
    return is_gauge(text) or bool(_GAUGE_PHRASE.search(text))


def is_gauge_header(header: str) -> bool:
    """For a column that is known to hold a pressure."""
    rest = after_name("p", "Pa", header) or ""
    return speaks_of_gauge(header) or bool(
        _GAUGE_WORD.search(_REMARK.sub("", plain(header))) or re.match(r"[\s_(]*G(\b|_)", rest)
    )


def refuse_gauge(header: str) -> None:
    if is_gauge_header(header):
        raise FastvirialError(
            f"{header.strip()!r} is gauge pressure, and absolute pressure is needed. "
            "Add the atmospheric pressure to it first."
        )


def named_unit(name: str, dimension: str, header: str) -> Unit | bool:
    """The header's unit, True if it names the quantity without one, or False."""
    rest = after_name(name, dimension, header)
    if rest is None:
        base = re.sub("_(molar|mass|relative)$", "", name)
        rest = after_name(base, dimension, header) if base != name else None
        # `rho [mol/L]` is rho_molar, but `x [%]` is not x_mass.
        if not rest or (name == "x_mass" and find_unit("1", rest) and "kg" not in rest.lower()):
            return False
        return find_unit(dimension, rest) or False
    if dimension == TEXT:
        return not rest
    if dimension == "Pa":
        refuse_gauge(header)
    if _REMARK.search(plain(header)):
        before = named_unit(name, dimension, _REMARK.sub("", plain(header)))
        if before is not True:  # without a unit before it, the remark may hold one
            return before
    if dimension == FRACTION and re.match("w", plain(header), re.I) and name[0] not in "wW":
        rest = rest if find_unit("kg/kg", rest) and re.search("[a-z]{2}", rest) else f"mass {rest}"
    if not rest.strip("_[]() ") or re.fullmatch(r"[\s_(]*(abs|absolute|абс)\.?", rest, re.I):
        return True
    if rest.lower() in ("_r", "_1", "-1", "1"):  # a reduced or a numbered quantity
        return False
    if unit := find_unit(dimension, rest):
        return unit
    if rest[0] in "[({,/°":
        require_unit(name, dimension, rest.strip("[]({},/ "))
    return False


def bare_unit(name: str, dimension: str, header: str) -> Unit | bool:
    """For a header that is only a unit, such as psia or °C."""
    text = plain(header)
    if name not in ("T", "p", "rho") or len(text) < 2 or text.lower() in ("at", "of", "cc"):
        return False
    return len(text) < 12 and (find_unit(dimension, text) or False)


def trailing_unit(name: str, dimension: str, header: str) -> Unit | None:
    """The unit at the end of any header, such as `Suction (bar)` or `ether_mass_percent`."""
    text = plain(header)
    if _REMARK.search(text) and (unit := trailing_unit(name, dimension, _REMARK.sub("", text))):
        return unit
    for start in [0, *(gap.end() for gap in re.finditer(r"[\s_,/\[({]+", text))]:
        tail = text[start:]
        is_unit = re.search(r"[^\W\d_]|%", tail) and (start or len(tail) > 1) and tail != "r"
        if is_unit and (unit := find_unit(dimension, tail)):
            return unit
        if is_unit and name in ("x", "x_mass") and find_unit(FRACTION, tail):
            require_unit(name, dimension, tail)
    if bracket := _BRACKETED.search(text):
        return require_unit(name, dimension, bracket[1] or bracket[2] or "")
    return None
