"""The plots. shapes.py says what one shows; drawing.py draws that by Matplotlib, and formats/html.py as SVG."""
