"""The ministry's open-data workbooks."""
