package roc

// Chains have converged, for reporting limits, if every area's R-hat is at most maxRhat
// and its effective sample size at least minESS.
const (
	maxRhat = 1.05
	minESS  = 100
)

// noteConvergence says, unasked, when the chains behind the table's areas have not converged.
func (c *content) noteConvergence() {
	if c.Rhat > 0 && (c.Rhat > maxRhat || c.ESS < minESS) {
		c.notef("The chains have not converged: the worst R-hat of an area is %.3f (%v at most is wanted), and the least effective sample size %.0f (%d at least). Ask for more draws, or a simpler model.",
			c.Rhat, maxRhat, c.ESS, minESS)
	}
}
