"""The pages of the app. Streamlit is imported here and nowhere else."""
