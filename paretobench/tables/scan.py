"""The digits and exponents of many typed numbers, at compiled speed."""

from paretobench.primitives.jit import kernel
from paretobench.primitives.types import INT_MAX, Array, Ints
from paretobench.tables.decimals import BAD, FINGERPRINT, LARGEST_EXPONENT, TOO_MANY_DIGITS

_END, _SPACE, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E, _CAPITAL_E = b"\0 +-.09eE"


@kernel
def scan(text: Array, digits: Ints, exponents: Array) -> None:
    """Parse each cell of `text`, which a zero byte ends. Any but a plain numeral is BAD."""
    at = 0
    for row in range(len(digits)):
        while text[at] == _SPACE:
            at += 1
        sign = -1 if text[at] == _MINUS else 1
        at += text[at] == _MINUS or text[at] == _PLUS
        # Zeros wait in `zeros` until another digit follows, so trailing ones cannot overflow.
        value = zeros = count = 0
        before_point, fits = -1, True
        while _ZERO <= text[at] <= _NINE or (text[at] == _POINT and before_point < 0):
            digit = int(text[at]) - _ZERO
            at += 1
            if digit < 0:
                before_point = count
                continue
            count += 1
            zeros += 1
            while digit and zeros:
                zeros -= 1
                last = 0 if zeros else digit
                fits &= value <= (INT_MAX - last) // 10
                value = (
                    10 * value + last if fits else (value % FINGERPRINT * 10 + last) % FINGERPRINT
                )
        exponent = zeros if before_point < 0 else zeros + before_point - count
        if count and (text[at] == _E or text[at] == _CAPITAL_E):
            step = -1 if text[at + 1] == _MINUS else 1
            at += 2 if text[at + 1] == _MINUS or text[at + 1] == _PLUS else 1
            power = count = 0
            while _ZERO <= text[at] <= _NINE:
                power = min(10 * power + int(text[at]) - _ZERO, 1 << 40)
                count += 1
                at += 1
            exponent += step * power
        while text[at] == _SPACE:
            at += 1
        fits &= abs(exponent) <= LARGEST_EXPONENT or not value
        digits[row] = sign * value if fits else 1 + value % FINGERPRINT
        exponents[row] = (exponent if value else 0) if fits else TOO_MANY_DIGITS
        if not count or text[at] != _END:
            digits[row], exponents[row] = 0, BAD
        while text[at] != _END:
            at += 1
        at += 1
