import pytest

from paretobench.bench.running.provenance import cpu_name


@pytest.mark.parametrize(
    ("name", "family", "expected"),
    [
        ("AMD EPYC", 25, "AMD EPYC (family 25, model 1)"),
        ("AMD EPYC", 26, "AMD EPYC (family 26, model 1)"),
        ("Intel(R) Xeon(R) CPU @ 2.20GHz", 6, "Intel(R) Xeon(R) CPU @ 2.20GHz (family 6, model 1)"),
        ("AMD EPYC 7763 64-Core Processor", 25, "AMD EPYC 7763 64-Core Processor"),
    ],
)
def test_cpus_that_share_a_name_are_told_apart(name, family, expected):
    first = f"processor\t: 0\ncpu family\t: {family}\nmodel\t\t: 1\nmodel name\t: {name}\n"
    assert (
        cpu_name(f"{first}power management:\n\nprocessor\t: 1\nmodel name\t: other\n") == expected
    )


def test_a_cpu_without_a_family_keeps_its_name():
    assert cpu_name("model name\t: ARMv7 Processor rev 4 (v7l)\n") == "ARMv7 Processor rev 4 (v7l)"
