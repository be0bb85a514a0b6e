"""Adjusted daily closes from Yahoo Finance, through yfinance."""
