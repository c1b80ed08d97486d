"""A NumPy model of the methods, which shares no code with Tarn. The tests take bounds from it.

It follows Zhao and Zhang's paper and doc/method.md. Results that take long are stored in
errors.csv. From the project's root, this command makes that table again, in under ten minutes:

    PYTHONPATH=contrib:tests /usr/bin/python3 -m model
"""
