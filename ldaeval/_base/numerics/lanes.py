"""Sixteen float32 numbers as one value inside a numba kernel.

A compiler will not vectorise a loop over particles that holds a loop over topics, so the
kernels say it outright. ``Lanes`` is an LLVM vector with the arithmetic operators, and a
comparison gives a ``Mask``. LLVM maps both to the registers that the machine has, be they
AVX-512, AVX2 or NEON. Nothing here checks bounds.

Each function marked ``@intrinsic`` is called in a kernel without its first argument. It gives numba
a signature and a function that emits the LLVM instructions, or None to refuse the types.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16

#: Annotations for kernels. These values exist only in compiled code.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)

# The layout of a float32.
_MANTISSA_BITS = 23
_EXPONENT_BIAS = 127
_ROOT_HALF = 0x3F3504F3  # The bits of sqrt(1/2), where the rounding of an exponent turns.


class _VectorType(types.Type):
    """The numba type of both lanes and masks, which differ in name."""


_lanes = _VectorType("ldaeval.Lanes")
_mask = _VectorType("ldaeval.Mask")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: _VectorType) -> None:
        bits = ir.VectorType(ir.IntType(1), WIDTH)
        super().__init__(manager, numba_type, _FLOATS if numba_type == _lanes else bits)


def _filled(vector_type: Any, number: float) -> ir.Constant:
    """Give a constant vector with one number throughout."""
    return ir.Constant(vector_type, [number for _ in range(vector_type.count)])


def _ints(values: int | Iterable[int]) -> ir.Constant:
    if isinstance(values, int):
        return _filled(_INTS, values)
    return ir.Constant(_INTS, list(values))


def _broadcast(builder: Any, scalar: Any) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
    in_first_lane = builder.insert_element(empty, scalar, _INT(0))
    return builder.shuffle_vector(in_first_lane, empty, _ints(0))


def _widen(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    """Turn a number into lanes that all hold it; leave anything else as it is."""
    if isinstance(numba_type, types.Number):
        return _broadcast(builder, context.cast(builder, value, numba_type, types.float32))
    return value


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap ``emit(builder, *values)`` for numba, with every number turned into lanes."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        values = [_widen(context, builder, value, numba_type) for value, numba_type in pairs]
        return emit(builder, *values)

    return lower


def _define_operator(symbol: Any, operand: Any, result: Any, emit: Callable[..., Any]) -> None:
    def typer(left: Any, right: Any) -> Any:
        fits = all(side == operand or isinstance(side, types.Number) for side in (left, right))
        return result if fits and operand in (left, right) else None

    type_callable(symbol)(lambda context: typer)
    if operand == _lanes:
        lower_builtin(symbol, _VectorType, types.Number)(_lowering(emit))
        lower_builtin(symbol, types.Number, _VectorType)(_lowering(emit))
    lower_builtin(symbol, _VectorType, _VectorType)(_lowering(emit))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


_define_operator(operator.add, _lanes, _lanes, ir.IRBuilder.fadd)
_define_operator(operator.sub, _lanes, _lanes, ir.IRBuilder.fsub)
_define_operator(operator.mul, _lanes, _lanes, ir.IRBuilder.fmul)
_define_operator(operator.truediv, _lanes, _lanes, ir.IRBuilder.fdiv)
_define_operator(operator.lt, _lanes, _mask, _comparison("<"))
_define_operator(operator.le, _lanes, _mask, _comparison("<="))
_define_operator(operator.eq, _lanes, _mask, _comparison("=="))
_define_operator(operator.and_, _mask, _mask, ir.IRBuilder.and_)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Give a pointer to the lanes at ``array[index]``, which are the first two arguments."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    if isinstance(index_type, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True))
    else:
        given = [(arguments[1], index_type)]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    pointer = cgutils.get_item_pointer(context, builder, array_type, array, index)
    vector = _FLOATS if array_type.dtype == types.float32 else _DOUBLES
    return builder.bitcast(pointer, vector.as_pointer())


def _holds(array: Any, *dtypes: Any) -> bool:
    return bool(array.dtype in dtypes and array.layout == "C")


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Read the lanes that start at ``array[index]``, rounding float64."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = builder.load(_address(context, builder, signature, arguments), align=4)
        return lanes if array.dtype == types.float32 else builder.fptrunc(lanes, _FLOATS)

    return (_lanes(array, index), lower) if _holds(array, types.float32, types.float64) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Write lanes, or one number in every lane, from ``array[index]`` on."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = _widen(context, builder, arguments[2], signature.args[2])
        if array.dtype == types.float64:
            lanes = builder.fpext(lanes, _DOUBLES)
        builder.store(lanes, _address(context, builder, signature, arguments), align=4)

    fits = _holds(array, types.float32, types.float64)
    return (types.void(array, index, value), lower) if fits else None


@intrinsic
def accumulate(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Add lanes to float64 sums, where a million additions would drift in float32."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        sums = builder.fadd(builder.load(address, align=8), builder.fpext(arguments[2], _DOUBLES))
        builder.store(sums, address, align=8)

    return (types.void(array, index, lanes), lower) if _holds(array, types.float64) else None


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to bring ``array[index]`` into the cache, without waiting for it."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        pointer = builder.bitcast(address, cgutils.voidptr_t)
        options = [_INT(0), _INT(3), _INT(1)]  # To be read, soon, as data.
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INT, _INT, _INT])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind)
        builder.call(function, [pointer, *options])

    return types.void(array, index), lower


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    """Put one number in every lane."""
    return _lanes(number), _lowering(lambda builder, lanes: lanes)


@intrinsic
def lane_numbers(typing: Any) -> Any:
    """Give 0, 1, ..., 15."""
    return _lanes(), _lowering(lambda builder: builder.sitofp(_ints(range(WIDTH)), _FLOATS))


@intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Choose lane by lane."""
    return _lanes(mask, chosen, otherwise), _lowering(ir.IRBuilder.select)


@intrinsic
def ones(typing: Any, mask: Any) -> Any:
    """Give 1 where the mask is set, and 0 elsewhere.

    Count with this. Storing a `where` of the old value compiles to a masked store, which is slow
    to read back, and without AVX-512 is many times slower on some processors.
    """

    def emit(builder: Any, flags: Any) -> Any:
        return builder.select(flags, _filled(_FLOATS, 1.0), _FLOATS(None))

    return _lanes(mask), _lowering(emit)


@intrinsic
def bits(typing: Any, mask: Any) -> Any:
    """Pack a mask into an integer, with lane 0 as the lowest bit."""

    def emit(builder: Any, flags: Any) -> Any:
        return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(mask), _lowering(emit)


@intrinsic
def lowest_bit(typing: Any, number: Any) -> Any:
    """Give the position of the lowest bit that is set: the first lane of `bits`."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), lower


def _fold(
    combine: Callable[..., Any], distances: Iterable[int] = (8, 4, 2, 1)
) -> Callable[..., Any]:
    """Combine all the lanes into one number, in pairs that lie these distances apart."""

    def emit(builder: Any, lanes: Any) -> Any:
        for distance in distances:
            partner = _ints(lane ^ distance for lane in range(WIDTH))
            lanes = combine(builder, lanes, builder.shuffle_vector(lanes, lanes, partner))
        return builder.extract_element(lanes, _INT(0))

    return _lowering(emit)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


@intrinsic
def maximum(typing: Any, left: Any, right: Any) -> Any:
    """Take the larger value, lane by lane."""
    return _lanes(left, right), _lowering(_larger)


@intrinsic
def minimum(typing: Any, left: Any, right: Any) -> Any:
    """Take the smaller value, lane by lane."""

    def emit(builder: Any, one: Any, other: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", one, other), one, other)

    return _lanes(left, right), _lowering(emit)


@intrinsic
def square_root(typing: Any, lanes: Any) -> Any:
    """Take the square root, lane by lane."""

    def emit(builder: Any, values: Any) -> Any:
        signature = ir.FunctionType(_FLOATS, [_FLOATS])
        function = cgutils.get_or_insert_function(
            builder.module, signature, f"llvm.sqrt.v{WIDTH}f32"
        )
        return builder.call(function, [values])

    return _lanes(lanes), _lowering(emit)


@intrinsic
def lane_sum(typing: Any, lanes: Any) -> Any:
    """Add up the lanes."""
    return types.float32(lanes), _fold(ir.IRBuilder.fadd)


@intrinsic
def lane_sum_as_numpy(typing: Any, lanes: Any) -> Any:
    """Add up the lanes in the order in which NumPy would, and so with its rounding."""
    return types.float32(lanes), _fold(ir.IRBuilder.fadd, (8, 1, 2, 4))


@intrinsic
def lane_max(typing: Any, lanes: Any) -> Any:
    """Find the largest lane."""
    return types.float32(lanes), _fold(_larger)


@intrinsic
def running_sum(typing: Any, lanes: Any) -> Any:
    """Give each lane the sum of the lanes up to and including it."""

    def emit(builder: Any, sums: Any) -> Any:
        for distance in (1, 2, 4, 8):
            # The position WIDTH is the first lane of the second vector, which holds zeros.
            source = _ints(lane - distance if lane >= distance else WIDTH for lane in range(WIDTH))
            sums = builder.fadd(sums, builder.shuffle_vector(sums, _FLOATS(None), source))
        return sums

    return _lanes(lanes), _lowering(emit)


@intrinsic
def lookup(typing: Any, table: Any, positions: Any) -> Any:
    """Give ``table[positions]``, where the table is itself lanes. Positions wrap."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries = arguments[0]
        wanted = builder.fptosi(arguments[1], _INTS)
        _, _, processor_features = context.codegen().magic_tuple()
        if "+avx512f" in processor_features:
            return _permute(builder, entries, wanted)
        # LLVM finds the one instruction for this only at the width of a register.
        low, high = _halves(builder, entries)
        parts = []
        for half in _halves(builder, wanted):
            bit = builder.and_(half, _filled(half.type, WIDTH // 2))
            is_high = builder.icmp_unsigned("!=", bit, ir.Constant(half.type, None))
            from_high = _permute(builder, high, half)
            from_low = _permute(builder, low, half)
            parts.append(builder.select(is_high, from_high, from_low))
        return builder.shuffle_vector(*parts, _ints(range(WIDTH)))

    return _lanes(table, positions), lower


def _halves(builder: Any, vector: Any) -> list[Any]:
    places = ir.VectorType(_INT, WIDTH // 2)
    spans = (list(range(first, first + WIDTH // 2)) for first in (0, WIDTH // 2))
    return [builder.shuffle_vector(vector, vector, ir.Constant(places, span)) for span in spans]


def _permute(builder: Any, entries: Any, wanted: Any) -> Any:
    count = entries.type.count
    wanted = builder.and_(wanted, _filled(wanted.type, count - 1))
    permuted = ir.Constant(entries.type, ir.Undefined)
    for lane in map(_INT, range(count)):
        entry = builder.extract_element(entries, builder.extract_element(wanted, lane))
        permuted = builder.insert_element(permuted, entry, lane)
    return permuted


@intrinsic
def lattice(typing: Any, start: Any, stride: Any) -> Any:
    """Give ``(start + lane * stride) / 2**32``, modulo 1, to 24 bits."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, gap = (_broadcast(builder, builder.trunc(value, _INT)) for value in arguments)
        points = builder.add(first, builder.mul(gap, _ints(range(WIDTH))))
        top_bits = builder.sitofp(builder.lshr(points, _ints(32 - 24)), _FLOATS)
        return builder.fmul(top_bits, _filled(_FLOATS, 2.0**-24))

    return _lanes(types.int64, types.int64), lower


@intrinsic
def nearest_exponent(typing: Any, lanes: Any) -> Any:
    """Round the base-2 logarithm of positive numbers to a whole number."""

    def emit(builder: Any, values: Any) -> Any:
        shifted = builder.sub(builder.bitcast(values, _INTS), _ints(_ROOT_HALF))
        return builder.sitofp(builder.ashr(shifted, _ints(_MANTISSA_BITS)), _FLOATS)

    return _lanes(lanes), _lowering(emit)


@intrinsic
def nearest_mantissa(typing: Any, lanes: Any) -> Any:
    """Divide positive, finite, normal numbers by 2 to the power of their `nearest_exponent`."""

    def emit(builder: Any, values: Any) -> Any:
        shifted = builder.sub(builder.bitcast(values, _INTS), _ints(_ROOT_HALF))
        fraction = builder.and_(shifted, _ints(2**_MANTISSA_BITS - 1))
        return builder.bitcast(builder.add(fraction, _ints(_ROOT_HALF)), _FLOATS)

    return _lanes(lanes), _lowering(emit)


@intrinsic
def power_of_two(typing: Any, lanes: Any) -> Any:
    """Raise 2 to whole numbers from -126 to 127; -127 gives 0."""

    def emit(builder: Any, exponents: Any) -> Any:
        biased = builder.add(builder.fptosi(exponents, _INTS), _ints(_EXPONENT_BIAS))
        return builder.bitcast(builder.shl(biased, _ints(_MANTISSA_BITS)), _FLOATS)

    return _lanes(lanes), _lowering(emit)
