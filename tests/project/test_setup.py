"""Which pins apply where."""

from collections import Counter

import pytest
from packaging.requirements import Requirement

from tests.helpers import ROOT


@pytest.mark.parametrize("version", ["3.11.2", "3.13.0"])
@pytest.mark.parametrize("machine", ["x86_64", "arm64"])
@pytest.mark.parametrize("system", ["linux", "darwin"])
def test_every_package_has_one_pin_on_every_platform(system, machine, version):
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith(("#", "--"))]
    assert "--only-binary :all:" in lines
    place = {"sys_platform": system, "platform_machine": machine, "python_full_version": version}
    applied = Counter(pin.name for pin in pins if not pin.marker or pin.marker.evaluate(place))
    assert applied == {pin.name: 1 for pin in pins}
