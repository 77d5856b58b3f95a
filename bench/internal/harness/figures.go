package harness

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// GeoMean returns the geometric mean, or NaN of nothing.
func GeoMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// Quantile returns the least of the times that a share q of them do not exceed.
func Quantile(times []time.Duration, q float64) time.Duration {
	if len(times) == 0 {
		return 0
	}
	rank := int(math.Ceil(q * float64(len(times))))
	return slices.Sorted(slices.Values(times))[max(rank, 1)-1]
}

// Number writes x to three significant digits, or whole if it has more.
func Number(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "-"
	}
	decimals := 0
	if x != 0 {
		decimals = max(0, 2-int(math.Floor(math.Log10(math.Abs(x)))))
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Ratio writes how many times one figure is another.
func Ratio(x float64) string {
	if s := Number(x); s != "-" {
		return s + "×"
	}
	return "-"
}

// Duration writes d in a unit that suits it.
func Duration(d time.Duration) string { return scaled(float64(d), "ns", "µs", "ms", "s") }

// Bytes writes a size in a decimal unit that suits it.
func Bytes(n int64) string { return scaled(float64(n), "B", "kB", "MB", "GB") }

func scaled(x float64, units ...string) string {
	for math.Abs(x) >= 1000 && len(units) > 1 {
		x, units = x/1000, units[1:]
	}
	return Number(x) + " " + units[0]
}
