"""What the hosts of open workbooks, Excel and Calc, have in common."""
