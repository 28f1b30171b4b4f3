namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The forecasts of every origin.</summary>
internal sealed class ForecastReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result) =>
        result.Forecast is { } forecasts ? ForecastTables.Of(result.Job.Forecast!, forecasts) : [];
}
