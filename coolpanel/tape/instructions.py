"""What a tape can do.

A tape works in one array of floats, its memory, which starts with its tables and its constants. Each instruction is a
row of integers:

    operation, size, result, first, second, a, a's stride, b, b's stride, c, c's stride, table

`result`, the operands `a` to `c` and the table are addresses in that memory. A stride of 0 makes one value stand for a
whole array. `first` and `second` are parameters, where an operation has any. Truth is 1 and falsehood 0, and an index
is a float too.

The memory may have several tracks, one for each point of a turn. Each element then has its tracks side by side, and
every stride is that many times longer. Only the tables are not repeated.
"""

from enum import IntEnum, auto


class Op(IntEnum):
    # Element by element, of a and b:
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    WHERE = auto()  # b where a holds, and elsewhere c
    GREATER = auto()
    AT_LEAST = auto()
    EQUAL = auto()
    POWER = auto()
    # And of a alone:
    SQRT = auto()
    EXP = auto()
    EXPM1 = auto()
    LOG = auto()
    LOG1P = auto()
    SIN = auto()
    COS = auto()
    ARCTAN = auto()
    SINH = auto()
    COSH = auto()
    TANH = auto()
    ARCSINH = auto()

    TAKE = auto()  # the elements of a at the indices b
    JOIN = auto()  # the `first` elements of a, and then those of b
    SUM = auto()  # of each run of `first` elements of a
    ARGMAX = auto()  # likewise
    MARCH = auto()  # x = a + b × the x before it, within each run of `first` elements; the x after it if `second`
    SEARCH = auto()  # how many of the `first` rising values of the table lie below a, or at it too if `second`
    CUBIC = auto()  # at a, the table's curve of `first` cubic pieces, or its derivative if `second`
    SPLINE = auto()  # the table at (a, b, c), or its derivative along the axis `first`, counted from 1
    ROOT = auto()  # the place along the first axis of the table at which it is a, where the second axis is at b

    COPY = auto()  # of a, as a value that a loop will change
    ASSIGN = auto()  # overwrites that copy, a, with b
    REPEAT = auto()  # if a holds in any track, goes back to the instruction `first`
    CALL = auto()  # pauses, for Python to call a function of any number of operands, which are kept beside the code

    # A variable lies in vector `first` from `second` on, with a row of `size` values for each point.
    LOAD = auto()
    STORE = auto()  # a
    ADD_TO = auto()  # adds a to the columns b of a row that is c long

    # These are in the memory already, and need no instruction.
    TABLE = auto()
    CONSTANT = auto()
