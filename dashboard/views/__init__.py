"""The pages of the app, and the only package that imports Streamlit."""
