"""Speed, memory and reliability, as ratios measured side by side. Run nothing else meanwhile."""
