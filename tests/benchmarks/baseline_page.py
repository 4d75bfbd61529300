"""One slider and one small Plotly chart."""

import plotly.graph_objects as go
import streamlit as st

slope = st.slider("slope", 1, 1000, 50, key="slope")
st.plotly_chart(go.Figure(go.Scatter(x=list(range(20)), y=[slope * x**2 for x in range(20)])), key="chart")
