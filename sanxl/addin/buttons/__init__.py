"""What the buttons do, written once for Excel's ribbon and Calc's menu."""
