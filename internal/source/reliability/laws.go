package reliability

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// The failure laws and the means of the random deviates, with the arguments that
// the Open-PSA Model Exchange Format gives them. Rates are per hour.

func isProbability(x float64) bool { return x >= 0 && x <= 1 }

func require(holds bool, what, rule string, x float64) error {
	if holds {
		return nil
	}
	return fmt.Errorf("%s must %s, and is %v", what, rule, x)
}

func probability(what string, x float64) error {
	return require(isProbability(x), what, "lie between 0 and 1", x)
}

func positive(what string, x float64) error    { return require(x > 0, what, "be above 0", x) }
func notNegative(what string, x float64) error { return require(x >= 0, what, "be at least 0", x) }

// within is the probability that something of a constant rate happens within a
// time. It keeps its digits however small the product is.
func within(rate, time float64) float64 { return -math.Expm1(-rate * time) }

func exponential(x []float64) (float64, error) {
	return within(x[0], x[1]), cmp.Or(notNegative("the failure rate", x[0]), notNegative("the time", x[1]))
}

// repairable is the unavailability of a component that may fail on demand and in
// service, and is repaired.
func repairable(x []float64) (float64, error) {
	onDemand, failure, repair, time := x[0], x[1], x[2], x[3]
	settled := within(failure+repair, time)
	return failure/(failure+repair)*settled + onDemand*math.Exp(-(failure+repair)*time), cmp.Or(
		probability("the probability of failure on demand", onDemand), positive("the failure rate", failure),
		notNegative("the repair rate", repair), notNegative("the time", time))
}

func weibull(x []float64) (float64, error) {
	scale, shape, shift, time := x[0], x[1], x[2], x[3]
	return within(1, math.Pow(max(time-shift, 0)/scale, shape)), cmp.Or(
		positive("the scale", scale), positive("the shape", shape), notNegative("the time shift", shift), notNegative("the time", time))
}

// A testedComponent fails unnoticed, until a test sends it to repair.
type testedComponent struct {
	failure, failureInTest, repair float64 // rates
	interval, firstTest, duration  float64 // hours
	brokenByTest, detected         float64 // probabilities, for each test
	badRestart                     float64 // and for each repair
	availableInTest                bool
}

// A state gives the probability that a tested component works, has failed
// unnoticed, and is in repair.
type state struct{ working, failed, inRepair float64 }

// mostTests bounds the tests in a mission, which are followed one by one.
const mostTests = 10_000_000

// periodicTest is the unavailability of a tested component. With four arguments
// tests and repairs take no time, and with five the tests take none.
func periodicTest(x []float64) (float64, error) {
	c, time := testedComponent{failure: x[0], detected: 1, availableInTest: true}, x[len(x)-1]
	switch len(x) {
	case 4:
		c.interval, c.firstTest = x[1], x[2]
	case 5:
		c.repair, c.interval, c.firstTest = x[1], x[2], x[3]
	default:
		c = testedComponent{
			failure: x[0], failureInTest: x[1], repair: x[2], interval: x[3], firstTest: x[4],
			brokenByTest: x[5], duration: x[6], availableInTest: x[7] != 0, detected: x[8], badRestart: x[9],
		}
	}
	if err := cmp.Or(c.check(), notNegative("the time", time)); err != nil || time <= c.firstTest {
		return within(c.failure, time), err
	}
	tests := math.Floor((time - c.firstTest) / c.interval)
	sinceTest := max(time-c.firstTest-tests*c.interval, 0)
	if len(x) == 4 { // a test that is due at this very time has not happened yet
		return within(c.failure, cmp.Or(sinceTest, c.interval)), nil
	}
	if tests > mostTests {
		return 0, fmt.Errorf("the component is tested more than the limit of %d times", mostTests)
	}
	s := c.serve(state{working: 1}, c.firstTest)
	for range int(tests) {
		before := s
		s = c.serve(c.test(s, c.duration), c.interval-c.duration)
		if s == before {
			break
		}
	}
	if sinceTest > c.duration {
		s = c.serve(c.test(s, c.duration), sinceTest-c.duration)
		return min(s.failed+s.inRepair, 1), nil
	}
	after := c.test(s, sinceTest)
	if !c.availableInTest {
		after.failed += s.working * (1 - c.brokenByTest) * math.Exp(-c.failureInTest*sinceTest)
	}
	return min(after.failed+after.inRepair, 1), nil
}

func (c *testedComponent) check() error {
	return cmp.Or(
		positive("the failure rate", c.failure), notNegative("the failure rate in a test", c.failureInTest),
		notNegative("the repair rate", c.repair), positive("the time between tests", c.interval),
		notNegative("the time of the first test", c.firstTest),
		require(c.duration >= 0 && c.duration <= c.interval, "the length of a test", "lie between 0 and the time between tests", c.duration),
		probability("the probability that a test breaks the component", c.brokenByTest),
		probability("the probability that a test detects a failure", c.detected),
		probability("the probability of a bad restart", c.badRestart))
}

// serve returns the state after a time in service.
func (c *testedComponent) serve(s state, time float64) state {
	next := c.afterRepair(s.inRepair, time)
	next.working += s.working * math.Exp(-c.failure*time)
	next.failed += s.failed + s.working*within(c.failure, time)
	return next
}

// test returns the state after a time under test.
func (c *testedComponent) test(s state, time float64) state {
	next := c.afterRepair(s.inRepair, time)
	failed := s.failed + s.working*(c.brokenByTest+(1-c.brokenByTest)*within(c.failureInTest, time))
	next.working += s.working * (1 - c.brokenByTest) * math.Exp(-c.failureInTest*time)
	next.failed += (1 - c.detected) * failed
	next.inRepair += c.detected * failed
	return next
}

// afterRepair returns what becomes of the probability of being in repair, within a time.
func (c *testedComponent) afterRepair(inRepair, time float64) state {
	// The repair ends, and the component has not failed since.
	survives := c.repair * time * math.Exp(-c.failure*time)
	if gap := math.Abs(c.repair - c.failure); gap > 0 {
		survives = c.repair / gap * within(gap, time) * math.Exp(-min(c.repair, c.failure)*time)
	}
	repaired := within(c.repair, time)
	return state{
		working:  inRepair * (1 - c.badRestart) * survives,
		failed:   inRepair * (c.badRestart*repaired + (1-c.badRestart)*max(repaired-survives, 0)),
		inRepair: inRepair * math.Exp(-c.repair*time),
	}
}

func uniformMean(x []float64) (float64, error) {
	return (x[0] + x[1]) / 2, require(x[0] < x[1], "the lower end", "lie below the upper", x[0])
}

func normalMean(x []float64) (float64, error) { return x[0], positive("the standard deviation", x[1]) }

// lognormalMean takes the mean, an error factor and its level of confidence, or
// else the mean and the standard deviation of the logarithm.
func lognormalMean(x []float64) (float64, error) {
	if len(x) == 2 {
		return math.Exp(x[0] + x[1]*x[1]/2), positive("the standard deviation", x[1])
	}
	return x[0], cmp.Or(positive("the mean", x[0]), require(x[1] > 1, "the error factor", "be above 1", x[1]),
		require(x[2] > 0 && x[2] < 1, "the level of confidence", "lie between 0 and 1", x[2]))
}

func gammaMean(x []float64) (float64, error) {
	return x[0] * x[1], cmp.Or(positive("the shape", x[0]), positive("the scale", x[1]))
}

func betaMean(x []float64) (float64, error) {
	return x[0] / (x[0] + x[1]), cmp.Or(positive("a shape", x[0]), positive("a shape", x[1]))
}

// histogramMean takes the lower end, and then each bin's upper end and weight.
func histogramMean(x []float64) (float64, error) {
	var moment, weight float64
	start := x[0]
	for bin := range slices.Chunk(x[1:], 2) {
		end, share := bin[0], bin[1]
		if err := cmp.Or(require(end > start, "the end of a bin", "lie above its start", end), notNegative("a weight", share)); err != nil {
			return 0, err
		}
		moment, weight, start = moment+(start+end)/2*share, weight+share, end
	}
	return moment / weight, nil
}

// firstFraction returns the first of some numbers that must add up to 1.
func firstFraction(x []float64) (float64, error) {
	const slack = 1e-4
	if math.Abs(sum(x)-1) > slack {
		return 0, errors.New("the factors of a phi-factor group must add up to 1")
	}
	return x[0], nil
}
