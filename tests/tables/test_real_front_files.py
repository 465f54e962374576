"""Fronts as other tools save them, against NumPy's own reading."""

import numpy as np
import pytest

from paretobench.errors import InputError
from paretobench.tables.fronts import as_floats, read_fronts
from paretobench.tables.options import Reading

TABLE = {"delimiter": ",", "skiprows": 1, "usecols": (1, 2)}
FILES = [  # name, the option that a refusal names, what settles it, and how NumPy reads it
    ("jmetal_Tanaka.pf", "", {}, {}),
    ("jmetal_UF5.pf", "", {}, {}),
    ("jmetal_ZDT1.pf", "", {}, {}),
    ("moea_CF1.pf", "", {}, {}),
    ("moea_Kita.pf", "--maximize", {"maximize": ("none",)}, {}),
    ("moea_Kursawe.pf", "", {}, {}),
    ("moocore_input1.dat", "--sets", {"sets": ("merge",)}, {}),
    ("moocore_tpls50x20_1_MWT.csv", "--columns", {"columns": (("Makespan", "3"),)}, TABLE),
    ("moocore_wrots_l100w10_dat.xz", "--sets", {"sets": ("merge",)}, {}),
    ("pymoo_ctp4.pf", "", {}, {}),
    ("vopt_2KP100-50.min", "", {}, {}),
    ("vopt_Y_N_sppaa03.txt", "", {}, {"skiprows": 2}),
]


@pytest.mark.parametrize(("name", "option", "settled", "numpy_options"), FILES)
def test_real_file(data, name, option, settled, numpy_options):
    path = data / "front-files" / name
    if option:
        with pytest.raises(InputError, match=option):
            read_fronts([path])
    fronts = read_fronts([path], Reading(**settled))
    points = as_floats(fronts.sets[0], fronts.decimals)
    np.testing.assert_allclose(points, np.loadtxt(path, **numpy_options), rtol=1e-15)
