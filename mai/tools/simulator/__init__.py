"""The formula on a population whose true onset age is known."""
