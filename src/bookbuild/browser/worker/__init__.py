"""What runs under Pyodide: the worker in the browser, and the compiler under Node.js."""
