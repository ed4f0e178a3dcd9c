"""What the heading of a column suggests. The column's cells have the last word."""

import re
from enum import Enum, auto

from symineq._formats.csv.cells import is_marked
from symineq._formats.words import Word


class Role(Enum):
    LABEL = auto()
    NUMBER = auto()
    NOTE = auto()
    TOTAL = auto()
    SLACK = auto()
    PRICE = auto()


# What a solver reports about a row, as opposed to what the row says.
REPORTS = (Role.TOTAL, Role.SLACK, Role.PRICE)

_ROLES = {
    heading: role
    for role, headings in {
        Role.LABEL: "label,name,constraint,constraints,resource,resources,rule,condition,"
        "restriction,inequality,equation,requirement,item,case,line,machine,nutrient,material,"
        "department,ingredient,key,code,tag",
        Role.NUMBER: "#,№,no,nr,num,number,n°,nº,id,row,index,idx,s n,sno,serial,seq",
        Role.NOTE: "note,notes,comment,comments,remark,remarks,description,unit,units,source,type,"
        "category,status,binding",
        Role.TOTAL: "total,totals,subtotal,lhs,l h s,left side,left hand side,used,usage,sum,"
        "sumproduct,activity,actual,consumed,achieved,provided,supplied,value,cell value",
        Role.SLACK: "slack,surplus,slack surplus,slack or surplus,unused,remaining,leftover,"
        "left over,spare,excess",
        Role.PRICE: "dual,dual value,dual price,shadow price,marginal,allowable increase,"
        "allowable decrease",
    }.items()
    for heading in headings.split(",")
}
_NUMBER_ENDINGS = ("#", "№", "no", "nr", "num", "number", "id", "index")
_RIGHT_SIDES = ("b", "rhs", "right side", "right hand side")
_RELATIONS = ("relation", "sense")


def is_blank(heading: Word) -> bool:
    """pandas writes "Unnamed: 3" where it read no heading."""
    return re.fullmatch(r"(?:Unnamed: [0-9]+)?", heading.text) is not None


def is_word(heading: Word) -> bool:
    """Whether it is more than a name such as x or y2."""
    return re.search(r"[^\W\d_]{3}", heading.text) is not None


def is_right_side(heading: Word) -> bool:
    return " ".join(_words(heading)) in _RIGHT_SIDES


def is_relation(heading: Word) -> bool:
    return heading.text.lower() in _RELATIONS


def role_of(heading: Word) -> Role | None:
    """The role that the whole heading names, such as "Total" or "Row no."."""
    words = _words(heading)
    if len(words) > 1 and words[-1] in _NUMBER_ENDINGS:
        # `x_id` is spelled like a variable, but `row_id` is about the rows.
        is_prose = "_" not in heading.text or _ROLES.get(words[0]) in (Role.LABEL, Role.NUMBER)
        return Role.NUMBER if is_prose else None
    return _ROLES.get(" ".join(words))


def report_in(heading: Word) -> Role | None:
    """The report that the heading or a word in it names, as in "Hours used"."""
    roles = [role_of(heading), *[_ROLES.get(word) for word in _words(heading)]]
    return next((role for role in roles if role in REPORTS), None)


def _words(heading: Word) -> list[str]:
    """A heading that is marked as text is a variable's name, and suggests nothing."""
    return [] if is_marked(heading) else re.findall(r"#|[^\s#./()_:-]+", heading.text.lower())
