"""What Tarn's tests, benchmark and figures share."""
