package display

import (
	"strings"
	"testing"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/frame/datasets"
	"github.com/rocbook/rocbook/roc"
)

func TestGeneralizedAndBandFigures(t *testing.T) {
	wdbc := roc.Fit(datasets.Load("wdbc")).Status("diagnosis", "M")
	fractal, texture, few := wdbc.Marker("fractal_dimension_mean"), wdbc.Marker("texture_mean"), roc.Draws(200)
	both := fractal.Direction(roc.Both).Empirical(few)
	wantAll(t, look(t, "generalized", Plot(both)), "AUC 0.633", "Controls", "Cases", "thresholds")
	wantAll(t, look(t, "generalized-binormal", Plot(fractal.Direction(roc.Both).Binormal(few))), "Density")
	wantAll(t, look(t, "generalized-overlay", Overlay(both, fractal.Direction(roc.Lower).Empirical(few))), "0.633", "0.515")
	wantAll(t, look(t, "band-psn", Plot(texture.Empirical(few).Band(roc.PSN))), "simultaneous PSN band", "Standard deviation")
	wantAll(t, look(t, "band-jms", Plot(texture.Empirical(few).Band(roc.JMS))), "simultaneous JMS band", "Standard deviation")
	wantAll(t, look(t, "band-dek", Plot(texture.Binormal(few).Band(roc.DEK))), "Area of the DEK band 0.1098")
}

func TestSurvivalFigures(t *testing.T) {
	bili, few := roc.Fit(datasets.Load("pbc")).Marker("bili"), roc.Draws(100)
	one := bili.Survival("time", "death", 4000)
	wantAll(t, look(t, "survival", Plot(one.Cox(few))), "by time = 4000", "AUC 0.759")
	wantAll(t, look(t, "survival-overlay", Overlay(one.Cox(few), one.KaplanMeier(few))), "0.759", "0.794")
	wantAll(t, look(t, "survival-three", Plot(bili.Survival("time", "death", 1000, 2000, 4000).Cox(few))), "horizon = 2000", "AUC")
	wantAll(t, look(t, "survival-many", Plot(bili.Survival("time", "death", 500, 1000, 1500, 2000, 2500, 3000, 3500).IPCW(few))), "horizon")
}

func TestMetaFigures(t *testing.T) {
	const madeUp = "study,tp,fp,tn,fn\nNorth,80,20,80,20\nNorth,90,50,50,10\n<b>South,5,2,8,5\nEast,20,0,30,20\nEast,35,9,21,5\n"
	studies := roc.Meta(frame.Parse(strings.NewReader(madeUp)))
	wantAll(t, look(t, "meta", Plot(studies.Random())), "random effects", "Studies", "Between-study variance", "&lt;b&gt;South")
	wantAll(t, look(t, "meta-parts", Plot(studies.Fixed().Studies())), "Share of the weight")
	wantAll(t, look(t, "meta-overlay", Overlay(studies.Fixed(), studies.Random())), "fixed", "random")
}
