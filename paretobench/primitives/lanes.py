"""Fixed-width vectors for kernels, as LLVM's portable vector types.

The compiler vectorises simple loops by itself, but cannot keep several accumulators in registers
across rows, nor leave a reduction unfinished lane by lane. Vectors support +, -, *, & and ^, wrap
on overflow, and a number in the place of a second vector stands for itself in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features

Builder = Callable[..., Any]
intrinsic: Callable[..., Any] = extending.intrinsic


class Lanes(types.Type):  # type: ignore[misc]
    """The numba type of `count` numbers of one `dtype`."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


class _LanesModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


extending.register_model(Lanes)(_LanesModel)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, lanes: Lanes) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for end in (index, builder.add(index, index.type(lanes.count - 1))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    vector = context.get_value_type(lanes)
    return builder.bitcast(builder.gep(array.data, [index]), vector.as_pointer())


def _as_vector(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    if isinstance(given, Lanes):
        return value
    blank = context.get_value_type(lanes)(ir.Undefined)
    number = context.cast(builder, value, given, lanes.dtype)
    first = builder.insert_element(blank, number, cgutils.int32_t(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(cgutils.int32_t, lanes.count)(None))


def _less(builder: Any, lanes: Lanes, left: Any, right: Any) -> Any:
    if isinstance(lanes.dtype, types.Float):
        return builder.fcmp_ordered("<", left, right)
    return (builder.icmp_signed if lanes.dtype.signed else builder.icmp_unsigned)("<", left, right)


def _lanewise(result: Any, given: tuple[Any, ...], build: Builder) -> Any:
    """An intrinsic whose arguments all become vectors like its first, or like its result."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = [given[0]] * 2 + [result] * 2
        vectors = zip(arguments, signature.args, kinds, strict=False)
        return build(builder, *(_as_vector(context, builder, *vector) for vector in vectors))

    return result(*given), generate


def _loading(count: int, array: Any, *others: Any) -> Any:
    lanes = Lanes(array.dtype, count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, lanes), align=1)

    return (lanes(array, *others), generate) if array.layout == "C" else None


def _load(_: Any, array: Any, index: Any, count: Any) -> Any:
    """array[index : index + count], for a contiguous array and a constant count."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    return _loading(count.literal_value, array, index, count)


def _load_batch(_: Any, array: Any, index: Any, most: Any, beside: Any) -> Any:
    """The same. Unless `beside` is None, with no more lanes than leave registers for two more."""
    if not isinstance(most, types.IntegerLiteral):
        return None
    count, features = most.literal_value, config.CPU_FEATURES
    if beside != types.none:
        has_avx512 = "+avx512bw" in (get_host_cpu_features() if features is None else features)
        count = min(count, (2048 if has_avx512 else 1024) // array.dtype.bitwidth)
    return _loading(count, array, index, most, beside)


def _load_like(_: Any, array: Any, index: Any, like: Lanes) -> Any:
    """The same, with as many lanes as another vector has."""
    return _loading(like.count, array, index, like)


def _count(_: Any, lanes: Lanes) -> Any:
    """How many lanes there are."""
    return types.int64(lanes), lambda *_: ir.IntType(64)(lanes.count)


def _store(_: Any, array: Any, index: Any, lanes: Lanes) -> Any:
    """Write a vector to a contiguous array of its dtype, from `index` on."""
    if array.dtype != lanes.dtype or array.layout != "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(
            arguments[2], _address(context, builder, signature, arguments, lanes), align=1
        )

    return types.none(array, index, lanes), generate


def _gather(_: Any, array: Any, indices: Lanes) -> Any:
    """array[indices], for a contiguous array."""
    result = Lanes(array.dtype, indices.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0])
        vector = context.get_value_type(result)(ir.Undefined)
        for lane in map(cgutils.int32_t, range(indices.count)):
            index = builder.extract_element(arguments[1], lane)
            index = context.cast(builder, index, indices.dtype, types.intp)
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, index, data.nitems)
            value = builder.load(builder.gep(data.data, [index]))
            vector = builder.insert_element(vector, value, lane)
        return vector

    return result(array, indices), generate


def _converted(_: Any, lanes: Lanes, number_type: Any) -> Any:
    """The same numbers in another type. Floats become integers by truncation, and must fit."""
    result = Lanes(number_type.dtype, lanes.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, target = lanes.dtype, result.dtype
        if source == target:
            return arguments[0]
        if isinstance(source, types.Float):
            convert = builder.fptosi
        elif isinstance(target, types.Float):
            convert = builder.sitofp
        elif target.bitwidth < source.bitwidth:
            convert = builder.trunc
        else:
            convert = builder.sext if source.signed else builder.zext
        return convert(arguments[0], context.get_value_type(result))

    return result(lanes, number_type), generate


def _filled(_: Any, like: Lanes, number: Any) -> Any:
    """A vector of the same type with one number in every lane."""
    return _lanewise(like, (like, number), lambda builder, _, vector: vector)


def _if_less(_: Any, left: Lanes, right: Any, then: Any, otherwise: Lanes) -> Any:
    """`then` in the lanes where left < right, and `otherwise` in the others."""
    return _lanewise(
        otherwise,
        (left, right, then, otherwise),
        lambda builder, a, b, yes, no: builder.select(_less(builder, left, a, b), yes, no),
    )


def _least(_: Any, left: Lanes, right: Any) -> Any:
    """The lesser in each lane."""
    return _lanewise(
        left, (left, right), lambda builder, a, b: builder.select(_less(builder, left, a, b), a, b)
    )


def _greatest(_: Any, left: Lanes, right: Any) -> Any:
    """The greater in each lane."""
    return _lanewise(
        left, (left, right), lambda builder, a, b: builder.select(_less(builder, left, b, a), a, b)
    )


def _bits_less(_: Any, left: Lanes, right: Any) -> Any:
    """An integer with bit l set where left < right in lane l, for fewer than 64 lanes."""

    def build(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(_less(builder, left, a, b), ir.IntType(left.count))
        return builder.zext(bits, ir.IntType(64))

    return _lanewise(types.int64, (left, right), build)


def _reduced(lanes: Lanes, join: Builder) -> Any:
    """An intrinsic that joins all lanes, whose count is a power of two, half with half."""

    def build(builder: Any, vector: Any) -> Any:
        for bit in reversed(range(lanes.count.bit_length() - 1)):
            order = ir.VectorType(cgutils.int32_t, 1 << bit)
            halves = (order([*range(start, start + (1 << bit))]) for start in (0, 1 << bit))
            vector = join(builder, *[builder.shuffle_vector(vector, vector, h) for h in halves])
        return builder.extract_element(vector, cgutils.int32_t(0))

    return _lanewise(lanes.dtype, (lanes,), build)


def _lowest(_: Any, lanes: Lanes) -> Any:
    """The least of all lanes."""
    return _reduced(lanes, lambda builder, a, b: builder.select(_less(builder, lanes, a, b), a, b))


def _highest(_: Any, lanes: Lanes) -> Any:
    """The greatest of all lanes."""
    return _reduced(lanes, lambda builder, a, b: builder.select(_less(builder, lanes, b, a), a, b))


def _total(_: Any, lanes: Lanes) -> Any:
    """The sum of all lanes, which are floats."""
    return _reduced(lanes, lambda builder, a, b: builder.fadd(a, b))


def _first_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest set bit of an integer; its width in bits if there is none."""
    return bits(bits), lambda _, builder, __, given: builder.cttz(given[0], cgutils.false_bit)


def _count_bits(_: Any, bits: Any) -> Any:
    """How many bits of an integer are set."""
    return bits(bits), lambda _, builder, __, given: builder.ctpop(given[0])


def _define_operator(python_operator: Any, instruction: str) -> None:
    def lanewise(left: Lanes, right: Any) -> Any:
        name = f"f{instruction}" if isinstance(left.dtype, types.Float) else instruction
        return _lanewise(left, (left, right), lambda builder, a, b: getattr(builder, name)(a, b))

    def typer(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Lanes) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return lanewise(*signature.args)[1](context, builder, signature, arguments)

    # An overload would be simpler, but is compiled as a function of its own for each type.
    extending.type_callable(python_operator)(typer)
    extending.lower_builtin(python_operator, Lanes, types.Any)(generate)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.and_, "and_")
_define_operator(operator.xor, "xor")

load = intrinsic(prefer_literal=True)(_load)
load_batch = intrinsic(prefer_literal=True)(_load_batch)
load_like = intrinsic(_load_like)
count = intrinsic(_count)
store = intrinsic(_store)
gather = intrinsic(_gather)
converted = intrinsic(_converted)
filled = intrinsic(_filled)
if_less = intrinsic(_if_less)
least = intrinsic(_least)
greatest = intrinsic(_greatest)
bits_less = intrinsic(_bits_less)
lowest = intrinsic(_lowest)
highest = intrinsic(_highest)
total = intrinsic(_total)
first_bit = intrinsic(_first_bit)
count_bits = intrinsic(_count_bits)
