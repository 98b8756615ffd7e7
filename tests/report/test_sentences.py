import re

import pytest

from tests.support import NETWORK1, sanxl, workbook


@pytest.mark.parametrize("command", [["solve"], ["frontier"], ["compare", "--runs", 1]], ids=str)
def test_with_a_payment_every_report_leads_with_net_present_value(command):
    path = workbook([*NETWORK1, ["Payment on completion", 900], ["Interest rate", 0.2]])
    printed = sanxl(*command, path).stdout.lower()
    assert "net present value" in re.split("true cost|pv cost|present-value cost", printed)[0]
