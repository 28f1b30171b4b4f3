using System.Text.Encodings.Web;
using System.Text.Json;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Json;

/// <summary>Writes result.json. Other programs read it: within a format, fields are added and never changed.</summary>
internal sealed class ResultJson(Utf8JsonWriter json, Job job)
{
    public const string FileName = "result.json";
    public const int Format = 1;

    public static void Write(Stream stream, SweepResult result)
    {
        // The relaxed encoder leaves "Côte d'Ivoire" legible. The file is never embedded in a page.
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            new ResultJson(json, result.Job).Result(result);
        }

        stream.WriteByte((byte)'\n');
    }

    private void Result(SweepResult result)
    {
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("id", result.Id);
        json.WriteString("model", job.Model.Name);
        if (result.Simulation is null)
        {
            var losses = job.Losses().Select(EstimateJson.KeyOf).Distinct().ToList();
            json.WriteString("loss", losses is [var only] ? only : "mixed");
            json.OptionalNumber("total_loss", result.TotalLoss);
            json.OptionalNumber("aic", result.Aic);
            json.Number("level", job.Fit.Level);
            json.WriteString("time_unit", job.Model.TimeUnitName());
        }

        json.Objects("regions", result.Regions, Region);
        json.Objects("skipped", result.Skipped, skipped =>
        {
            json.WriteString("name", skipped.Name);
            json.WriteString("reason", skipped.Reason);
        });
        if (result.Simulation is { } simulation)
        {
            json.Object("simulation", () => Simulation(simulation));
        }

        json.WriteEndObject();
    }

    private void Region(RegionResult region)
    {
        json.WriteString("name", region.Region.Name);
        json.WriteNumber("days", region.Observations());
        json.WriteNumber("points", region.Points);
        if (region.Region.IsNumbered)
        {
            json.WriteNull("start");
        }
        else
        {
            json.Date("start", region.Region.Start);
        }

        json.WriteString("output", region.Output);
        if (region.Estimate is { } estimate)
        {
            EstimateJson.Write(json, region, estimate);
        }

        json.Object("best", () =>
        {
            json.Number("loss", region.Best.Loss);
            json.Values("parameters", region.Best.Parameters);
        });
        json.Object("near_best", () =>
        {
            json.Number("tolerance", job.Fit.Tolerance);
            Points(region.NearBest);
        });
        json.Strings("warnings", region.WarningsToShow().Select(warning => warning.Message));
        json.Objects("findings", region.Findings, Finding);
        json.Objects("confidence", region.Confidence, Confidence);
        json.Objects("surveys", region.Surveys, Survey);
        json.Objects("scenarios", region.Projections, projected => Projection(projected, region.Region.IsNumbered));
        if (region.Bootstrap is { } bootstrap)
        {
            json.Object("bootstrap", () => Bootstrap(bootstrap, job.Bootstrap!));
        }

        if (region.Histogram is { } histogram)
        {
            json.Object("permutation", () => Permutation(histogram));
        }

        if (region.Posterior is { } posterior)
        {
            json.Object("posterior", () => Posterior(posterior, job.Posterior!));
        }
    }

    private void Points(PointSet set)
    {
        json.Number("threshold", set.Threshold);
        json.WriteNumber("points", set.Points);
        json.Ranges("ranges", set.Ranges);
    }

    private void Finding(AxisFinding finding)
    {
        json.WriteString("parameter", finding.Allowed.Parameter);
        json.Range("allowed", finding.Allowed.Low, finding.Allowed.High);
        json.WriteString("basis", finding.Basis);
        json.Number("share", finding.Share);
        json.WriteBoolean("open", finding.IsOpen);
        if (finding.Range is { } range)
        {
            json.Range("range", range.Low, range.High);
            json.WriteBoolean("reaches_low_end", finding.ReachesLowEnd);
            json.WriteBoolean("reaches_high_end", finding.ReachesHighEnd);
        }
    }

    private void Confidence(ConfidenceRegion confidence)
    {
        json.WriteString("method", IntervalSet.Of(confidence).Key);
        json.Number("level", confidence.Level);
        json.WriteNumber("degrees_of_freedom", confidence.DegreesOfFreedom);
        Points(confidence.Set);
        json.WriteString("assumptions", confidence.Assumptions);
    }

    private void Survey(SurveyComparison comparison)
    {
        json.Date("date", comparison.Survey.Date);
        json.Number("share", comparison.Survey.Share);
        json.Range("interval", comparison.Survey.Low, comparison.Survey.High);
        json.WriteString("source", comparison.Survey.Source);
        json.Number("fitted", comparison.Fitted);
        json.WriteBoolean("agrees", comparison.Agrees);
    }

    private void Projection(ProjectedCurves projected, bool isNumbered)
    {
        var projection = projected.Projection;
        json.WriteString("name", projection.Name);
        if (isNumbered)
        {
            json.OptionalNumber("from", projection.FromTime);
            json.OptionalNumber("until", projection.UntilTime);
        }
        else
        {
            json.Date("from", projection.From);
            json.Date("until", projection.Until);
        }

        json.Values("changes", projected.Changes);
    }

    private void Bootstrap(BootstrapResult bootstrap, BootstrapOptions options)
    {
        json.WriteNumber("replicates", bootstrap.Losses.Count);
        json.WriteNumber("block_days", options.BlockDays);
        json.Number("level", options.Level);
        json.WriteNumber("seed", options.Seed);
        json.Ranges("intervals", bootstrap.Intervals);
    }

    private void Permutation(PermutationHistogram histogram)
    {
        json.WriteString("parameter", histogram.Against.Parameter);
        json.Number("value", histogram.Against.Value);
        json.WriteNumber("draws", histogram.Differences.Count);
        json.Number("difference", histogram.Observed);
        json.Number("percentile", histogram.Percentile);
    }

    private void Posterior(PosteriorResult posterior, PosteriorOptions options)
    {
        json.WriteNumber("chains", posterior.Chains);
        json.WriteNumber("samples", posterior.Losses.Count);
        json.Number("level", options.Level);
        json.WriteNumber("seed", options.Seed);
        json.Number("acceptance", posterior.Acceptance);
        json.WriteStartObject("parameters");
        foreach (var marginal in posterior.Marginals)
        {
            json.Object(marginal.Prior.Parameter, () =>
            {
                json.Number("mean", marginal.Mean);
                json.Number("median", marginal.Median);
                json.Range("interval", marginal.Interval.Low, marginal.Interval.High);
                json.Number("r_hat", marginal.RHat);
                json.Number("effective_samples", marginal.EffectiveSamples);
            });
        }

        json.WriteEndObject();
        json.Ranges("derived", posterior.Derived);
    }

    private void Simulation(SimulationResult simulation)
    {
        json.WriteString("time_unit", job.Model.TimeUnitName());
        json.Strings("warnings", simulation.Warnings.Select(warning => warning.Message));
        json.Objects("runs", simulation.Runs, run =>
        {
            json.WriteString("name", run.Name);
            json.WriteString("scenario", run.Scenario);
            json.Values("parameters", run.Axes);
            json.Number("peak", run.Peak);
            json.Number("peak_time", run.PeakTime);
            json.Number("final_size", run.FinalSize);
            json.Number("r0", run.R0);
        });
    }
}
