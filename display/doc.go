// Package display shows results, frames and plots in a GoNB notebook or a
// terminal, and saves them for a paper.
//
//	display.Show(fit)                  // summary, notes and figures
//	display.Show(fit.AUC())            // one answer
//	display.Show(display.Explore(fit)) // drag the threshold
//
// # Figures
//
// [Plot] returns the [Figure] of a result, and [Scatter], [Lines], [Histogram]
// and [Box] draw columns of a frame. A figure is an immutable value:
//
//	both := display.Overlay(display.Plot(bmi).Named("BMI"), display.Plot(waist).Named("Waist"))
//	err := both.Title("Two markers").Size(3.5, 3.5).Save("figure1.pdf")
//
// # Tables and reports
//
// [Tabulate] returns the [Table] of a result, which exports as Markdown, LaTeX
// or HTML. [Report] gathers results in one self-contained web page.
//
// # Progress
//
// Importing the package turns on a progress bar for long fits, in a notebook
// and when standard error is a terminal.
package display
