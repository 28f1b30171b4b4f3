using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Methods.Forecasting;
using SweepCluster.Reports.Methods.Sensitivity;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>A finished sweep in a screenful: numbers on standard output, then warnings and findings on standard error.</summary>
internal static class Summary
{
    private const int MostBacktestWarnings = 3;

    public static void Print(SweepResult result)
    {
        List<string> warnings = [];
        List<string> findings = [];
        if (Forecasts.Of(result) is { } forecasts)
        {
            ForecastSummary.Print(forecasts);
            warnings.AddRange(ForecastSummary.Warnings(forecasts));
            findings.AddRange(new ForecastFindings(forecasts).All().Select(line => line.PlainText));
        }

        if (Drivers.Of(result) is { } drivers)
        {
            DriverSummary.Print(drivers);
            warnings.AddRange(WarningDigest.Of(result));
            warnings.AddRange(DriverWarnings.Of(drivers.Overall, drivers.Options).Select(warning => warning.PlainText));
            findings.AddRange(new DriverWords(drivers.Overall).Findings().Select(line => line.PlainText));
        }
        else if (result.Job.Backtest is null)
        {
            PrintTables(result);
            warnings.AddRange(WarningDigest.Of(result));
            findings.AddRange(Findings(result));
        }
        else
        {
            // The scores judge a back-test. The fit at its latest origin is left to the report, but for differences and doubts.
            warnings.AddRange(WarningDigest.Of(result, MostBacktestWarnings));
            var differences = new DifferenceWords(result).Headlines().Concat(DifferenceLines.OfRegions(result));
            Markup[] latest = [.. differences, .. new Headlines(result.ToReport()).Doubts()];
            findings.AddRange(latest.Select(line => $"At the latest origin: {line.PlainText}"));
        }

        warnings.ForEach(Output.Warning);
        if (findings.Count > 0)
        {
            Output.Note("What was found:");
            findings.ForEach(finding => Output.Note($"- {finding}"));
        }
    }

    /// <summary>The report's headlines, and the figures by which to judge the optimiser or the chains, and to compare models.</summary>
    public static List<string> Findings(SweepResult result)
    {
        if (result.Regions.Count == 0)
        {
            return [.. new DifferenceWords(result).Headlines().Select(line => line.PlainText)];
        }

        var headlines = new Headlines(result.ToReport());
        string?[] sentences = [result.StartsSentence(), result.ChainsSentence(), result.Likelihood(), result.LeaveOneOutScore()];
        Markup[] found = [.. headlines.Findings(), .. DifferenceLines.OfRegions(result)];
        Markup[] lines = [.. found, .. headlines.Doubts(), .. sentences.OfType<string>().Select(Markup.Text)];
        return [.. lines.Select(line => line.PlainText)];
    }

    private static void PrintTables(SweepResult result)
    {
        if (result.Simulation is not null)
        {
            RunTable.Print(result);
            DifferenceLines.PrintSimulated(result);
        }
        else if (Output.IsTerminal)
        {
            new FitTable(result.ToReport()).Draw(Output.Screen);
        }
        else
        {
            FitLines.Print(result.ToReport());
        }

        if (result.Job.Posterior is { } posterior && !result.Job.IsBayesian)
        {
            PosteriorTable.Print(result.Regions, posterior.Level);
        }
    }
}
