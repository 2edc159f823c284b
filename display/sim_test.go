package display

import (
	"slices"
	"strings"
	"testing"

	"github.com/rocbook/rocbook/sim"
)

func TestStudyIsShownWithItsEnvelopes(t *testing.T) {
	result := sim.Robust(0, 5).Where("scenario", "II").Sizes(sim.Size{60, 60}).Reps(3).Run()
	blocks := studyParts(result)
	if len(blocks) != 2 || !strings.Contains(blocks[0].String(), "ermse") {
		t.Fatal(blocks)
	}
	panels := blocks[1].(Figure).chart.Panels
	rows := result.Estimates().Where("quantity", "auc").Where("contamination", "5").Where("method", "kernel")
	last := panels[len(panels)-1]
	if len(panels) != 10 || last.Title != "contamination 5, kernel" || !slices.Equal(last.Layers[0].Upper, rows.Col("q975").Floats()) ||
		!slices.Equal(last.Layers[1].Y, rows.Col("true_value").Floats()) || !slices.Equal(last.Layers[2].Y, rows.Col("mean").Floats()) {
		t.Errorf("%d panels, the last %+v", len(panels), last)
	}
	if Envelopes(result.Summary(), "at.x1").Err() == nil {
		t.Error("a table without estimates was drawn")
	}
}

func TestStudyShowsItsFailures(t *testing.T) {
	blocks, err := blocksOf(sim.Robust(0).Where("scenario", "I").Sizes(sim.Size{7, 7}).Reps(2).Run())
	if err != nil || !strings.Contains(blocks[0].String(), "robust K=3 failed on 2 of 2 data sets") {
		t.Error(blocks, err)
	}
}
