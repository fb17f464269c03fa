"""Inter macroblocks: partitions, and one file for each way of deciding between them."""
