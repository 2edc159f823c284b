package learn

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/rocbook/rocbook/frame"
	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/numeric/rng"
)

// A Cohort is followed until death. Its marker is standard normal, the hazard is exp(Effect × marker),
// and subjects are lost at random at the rate Loss.
type Cohort struct {
	Subjects     int
	Effect, Loss float64
}

// Draw returns the columns marker, time and died, and lifetime, which a real study would not know for the lost.
func (c Cohort) Draw(seed uint64) frame.Frame {
	err := cmp.Or(checkCount("Subjects", c.Subjects, 1), checkFinite(c.Effect, c.Loss),
		checkNotNegative("Loss", c.Loss))
	if err != nil {
		return frame.Failed(err)
	}
	var marker, time, lifetime []float64
	var died []bool
	random := rng.New(seed)
	for range c.Subjects {
		y := random.Normal()
		death, loss := random.Exp()/math.Exp(c.Effect*y), random.Exp()/c.Loss
		marker, lifetime = append(marker, y), append(lifetime, death)
		time, died = append(time, min(death, loss)), append(died, death <= loss)
	}
	return frame.New(frame.Numbers("marker", marker), frame.Numbers("time", time), frame.Bools("died", died),
		frame.Numbers("lifetime", lifetime)).WithLabel(label)
}

// A Literature is a set of studies of one normal marker. Each has from 30 to 199 subjects in each group, and
// a separation of its own, with mean Separation and standard deviation Variation. It shifts all its thresholds
// by an amount of its own, with standard deviation 0.3.
type Literature struct {
	Studies               int
	Separation, Variation float64
}

// Draw returns each study's counts at each threshold, in the columns study, tp, fn, fp and tn.
// One seed gives the same subjects, whatever the thresholds.
func (l Literature) Draw(seed uint64, thresholds ...float64) frame.Frame {
	err := cmp.Or(checkCount("Studies", l.Studies, 1), checkCells(l.Studies, 400), checkFinite(thresholds...),
		checkFinite(l.Separation, l.Variation), checkNotNegative("Variation", l.Variation))
	if len(thresholds) == 0 {
		err = errors.New("give the thresholds at which the studies report, after the seed")
	}
	if err != nil {
		return frame.Failed(err)
	}
	var names []string
	var tp, fn, fp, tn []int
	for study := range l.Studies {
		random := rng.New(seed, uint64(study))
		n, shift, offset := 30+random.IntN(170), l.Separation+l.Variation*random.Normal(), 0.3*random.Normal()
		found, alarms := make([]int, len(thresholds)), make([]int, len(thresholds))
		for range n {
			control, ill := random.Normal(), shift+random.Normal()
			for k, threshold := range thresholds {
				found[k] += num.Indicator(ill >= threshold+offset)
				alarms[k] += num.Indicator(control >= threshold+offset)
			}
		}
		for k := range thresholds {
			names = append(names, fmt.Sprint("Simulated ", study+1))
			tp, fn = append(tp, found[k]), append(fn, n-found[k])
			fp, tn = append(fp, alarms[k]), append(tn, n-alarms[k])
		}
	}
	return frame.New(frame.Factor("study", names), frame.Ints("tp", tp), frame.Ints("fn", fn),
		frame.Ints("fp", fp), frame.Ints("tn", tn)).WithLabel("simulated studies")
}

// A Panel is a set of independent standard normal markers. The first Useful of them are higher in cases,
// each by Separation.
type Panel struct {
	Controls, Cases int
	Markers, Useful int
	Separation      float64
}

// Names returns the markers' names: m1, m2 and so on.
func (p Panel) Names() (names []string) {
	for k := range min(p.Markers, mostRows) {
		names = append(names, fmt.Sprint("m", k+1))
	}
	return names
}

// Draw returns the controls and then the cases, with the column disease and a column for each marker.
func (p Panel) Draw(seed uint64) frame.Frame {
	n := p.Controls + p.Cases
	err := cmp.Or(checkCount("Controls", p.Controls, 1), checkCount("Cases", p.Cases, 1),
		checkCount("Markers", p.Markers, max(p.Useful, 1)), checkCount("Useful", p.Useful, 0),
		checkCells(n, p.Markers), checkFinite(p.Separation))
	if err != nil {
		return frame.Failed(err)
	}
	columns := []frame.Column{twoGroupFrame(make([]float64, n), p.Controls).Col("disease")}
	for k, name := range p.Names() {
		random, marker := rng.New(seed, uint64(k)), make([]float64, n)
		for i := range marker {
			marker[i] = random.Normal()
			if k < p.Useful && i >= p.Controls {
				marker[i] += p.Separation
			}
		}
		columns = append(columns, frame.Numbers(name, marker))
	}
	return frame.New(columns...).WithLabel(label)
}

// Stages has three classes of equal size. The marker is normal with standard deviation 1,
// and its mean is 0 in the healthy, Mild in the mild and Severe in the severe.
type Stages struct {
	Each         int // the subjects in each class
	Mild, Severe float64
}

// Draw returns the columns marker and stage, which is "healthy", "mild" or "severe".
func (s Stages) Draw(seed uint64) frame.Frame {
	if err := cmp.Or(checkCount("Each", s.Each, 1), checkFinite(s.Mild, s.Severe)); err != nil {
		return frame.Failed(err)
	}
	names := []string{"healthy", "mild", "severe"}
	var marker []float64
	var stage []string
	for k, mean := range []float64{0, s.Mild, s.Severe} {
		random := rng.New(seed, uint64(k))
		for range s.Each {
			marker, stage = append(marker, mean+random.Normal()), append(stage, names[k])
		}
	}
	return frame.New(frame.Numbers("marker", marker), frame.Factor("stage", stage, names...)).WithLabel(label)
}

// Volume returns the true volume under the ROC surface: the chance that one subject from each class
// stand in the right order. It integrates over the mild subject's result by the trapezoid rule.
func (s Stages) Volume() (volume float64) {
	const step = 0.25
	for _, z := range steps(-8, 8, step) {
		volume += step * num.NormPDF(z) * num.NormCDF(s.Mild+z) * normal{s.Severe, 1}.above(s.Mild+z)
	}
	return volume
}

// Readers rate the same images in two modalities, "old" and "new". A rating has variance 1, half of it from
// the image. Cases are rated higher by Separation, and by Gain more in the new modality. Each reader's
// separation in each modality departs from that, with standard deviation Variation.
type Readers struct {
	Readers, Controls, Cases    int
	Separation, Gain, Variation float64
}

// Draw returns a row for each rating, with the columns reader, image, modality, rating and disease.
func (r Readers) Draw(seed uint64) frame.Frame {
	n := r.Controls + r.Cases
	err := cmp.Or(checkCount("Readers", r.Readers, 1), checkCount("Controls", r.Controls, 1),
		checkCount("Cases", r.Cases, 1), checkCells(2, r.Readers, n),
		checkFinite(r.Separation, r.Gain, r.Variation), checkNotNegative("Variation", r.Variation))
	if err != nil {
		return frame.Failed(err)
	}
	var reader, image []int
	var modality []string
	var rating []float64
	var disease []bool
	for who := range r.Readers {
		for k, name := range []string{"old", "new"} {
			images, own := rng.New(seed), rng.New(seed, uint64(who), uint64(k))
			shift := r.Separation + float64(k)*r.Gain + r.Variation*own.Normal()
			for i := range n {
				y := (images.Normal() + own.Normal()) / math.Sqrt2
				if i >= r.Controls {
					y += shift
				}
				reader, image, modality = append(reader, who+1), append(image, i+1), append(modality, name)
				rating, disease = append(rating, y), append(disease, i >= r.Controls)
			}
		}
	}
	return frame.New(frame.Ints("reader", reader), frame.Ints("image", image),
		frame.Factor("modality", modality, "old", "new"), frame.Numbers("rating", rating),
		frame.Bools("disease", disease)).WithLabel(label)
}
