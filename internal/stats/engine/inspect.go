package engine

import (
	"fmt"
	"math"
	"sync"

	"github.com/rocbook/rocbook/internal/numeric/num"
	"github.com/rocbook/rocbook/internal/plumbing/work"
)

const (
	// windowValues bounds the draws held at once: 40 MB.
	windowValues = 5_000_000
	// blockDraws are evaluated together, so that each column is written a cache line at a time.
	blockDraws = 8
)

// Failures are the draws that could not be loaded.
type Failures struct {
	Count  int
	Reason string
}

// Inspect hands visit the draws of each number of the task, in order, with NaN for failed ones.
// Column point·Width + j is number j at that point. Columns are visited in parallel, and visit may
// reorder the draws but not keep them. It is an error if more than half of the draws fail.
func (e Ensemble) Inspect(run work.Run, task Task, visit func(column int, draws []float64)) (Failures, error) {
	columns := task.Points * task.Width
	if columns == 0 || e.Draws == 0 {
		return Failures{}, nil
	}
	span := max(1, min(columns, windowValues/e.Draws))
	if span > task.Width {
		span -= span % task.Width
	}
	w := &window{task: task, draws: e.Draws, stride: e.Draws + blockDraws, errs: make([]error, e.Draws)}
	w.values = num.Make[float64](span * w.stride)
	w.progress = run.Start(task.Label, (columns+span-1)/span*e.Draws)
	defer w.progress.Done()
	for w.first = 0; w.first < columns; w.first += span {
		w.last = min(w.first+span, columns)
		if err := w.fill(run); err != nil {
			return Failures{}, err
		}
		err := run.Do(w.last-w.first, func(i int) error {
			visit(w.first+i, w.values[i*w.stride:][:e.Draws])
			return nil
		})
		if err != nil {
			return Failures{}, err
		}
	}
	return w.failures()
}

// A window holds every draw of the columns first to last − 1, column by column.
type window struct {
	task          Task
	draws, stride int
	first, last   int
	values        []float64
	errs          []error
	progress      *work.Progress

	mu   sync.Mutex
	idle []*worker // kept from one window to the next
}

type worker struct {
	Evaluator
	tile []float64 // a block of draws by the window's points
}

// fill hands out several blocks at a time where there are many, so that threads seldom write neighbouring lines.
func (w *window) fill(run work.Run) error {
	const leastJobs, mostBlocks = 100, 8
	size := blockDraws * max(1, min(w.draws/blockDraws/leastJobs, mostBlocks))
	return run.Do((w.draws+size-1)/size, func(job int) error {
		k := w.acquire()
		defer w.release(k)
		from, to := job*size, min((job+1)*size, w.draws)
		defer w.progress.Add(to - from)
		for ; from < to; from += blockDraws {
			if err := w.fillBlock(run, k, from, min(blockDraws, to-from)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (w *window) acquire() *worker {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.idle) == 0 {
		return &worker{Evaluator: w.task.Open()}
	}
	k := w.idle[len(w.idle)-1]
	w.idle = w.idle[:len(w.idle)-1]
	return k
}

func (w *window) release(k *worker) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.idle = append(w.idle, k)
}

func (w *window) fillBlock(run work.Run, k *worker, from, count int) error {
	width := w.task.Width
	firstPoint := w.first / width
	points := (w.last-1)/width + 1 - firstPoint
	length := points * width
	k.tile = num.Resize(k.tile, blockDraws*length)
	for d := range count {
		if err := run.Err(); err != nil {
			return err
		}
		row := k.tile[d*length:][:length]
		if w.errs[from+d] = k.Load(from + d); w.errs[from+d] != nil {
			for i := range row {
				row[i] = math.NaN()
			}
			continue
		}
		for p := range points {
			k.Eval(firstPoint+p, row[p*width:][:width])
		}
	}
	tile := k.tile[w.first-firstPoint*width:]
	for i := range w.last - w.first {
		// The last block may spill into the padding that stride leaves.
		line := (*[blockDraws]float64)(w.values[i*w.stride+from:])
		line[0], line[1], line[2], line[3] = tile[i], tile[i+length], tile[i+2*length], tile[i+3*length]
		line[4], line[5], line[6], line[7] = tile[i+4*length], tile[i+5*length], tile[i+6*length], tile[i+7*length]
	}
	return nil
}

func (w *window) failures() (Failures, error) {
	var f Failures
	var first error
	for _, err := range w.errs {
		if err == nil {
			continue
		}
		if f.Count++; first == nil {
			first, f.Reason = err, err.Error()
		}
	}
	if 2*f.Count > w.draws {
		return f, fmt.Errorf("%d of %d resamples failed, too many for an interval "+
			"(0 draws gives the estimates alone); the first: %w", f.Count, w.draws, first)
	}
	return f, nil
}
