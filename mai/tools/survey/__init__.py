"""Stratified sample surveys."""
