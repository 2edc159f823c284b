package curve

// SharesBelow returns the share of the sample under each of some increasing values, ties counting one half.
// The sample has no shift, scale or slack.
func (s *Sample) SharesBelow(values []float64) []float64 {
	shares, under := make([]float64, len(values)), 0
	for k, v := range values {
		for under < len(s.Values) && s.Values[under] < v {
			under++
		}
		upTo := under
		if upTo < len(s.Values) && s.Values[upTo] == v {
			upTo++
		}
		shares[k] = (s.Below[under] + s.Below[upTo]) / (2 * s.Total())
	}
	return shares
}

// Weigh makes dst the sample in which row i has the weight weights[i], in place of its own.
func (r *Ranked) Weigh(dst *Sample, weights []float64) {
	other := *r
	other.weights = weights
	other.Resample(dst, nil)
}
