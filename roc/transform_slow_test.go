//go:build slow

package roc_test

import "testing"

func TestTransformManyAwkwardData(t *testing.T) { fitAwkwardStudies(t, 10_000) }
