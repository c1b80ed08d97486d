"""The tables and figures of Zhao and Zhang's paper."""

import sys

from ..runs import ROOT

# The references of the shock cases come from the tests' model.
sys.path.append(str(ROOT / "tests"))
