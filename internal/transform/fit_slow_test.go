//go:build slow

package transform

import "testing"

func TestManySmallSamplesNeverFail(t *testing.T) { fitSmallSamples(t, 10_000) }
