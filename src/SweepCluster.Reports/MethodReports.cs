using SweepCluster.Reports.Methods.Bootstrap;
using SweepCluster.Reports.Methods.Differences;
using SweepCluster.Reports.Methods.Estimate;
using SweepCluster.Reports.Methods.Filtering;
using SweepCluster.Reports.Methods.Forecasting;
using SweepCluster.Reports.Methods.LeaveOneOut;
using SweepCluster.Reports.Methods.Posterior;
using SweepCluster.Reports.Methods.Search;
using SweepCluster.Reports.Methods.Sensitivity;
using SweepCluster.Reports.Methods.Simulate;

namespace SweepCluster.Reports;

internal static class MethodReports
{
    /// <summary>In the order of their rows and fields in the files. Of those that may lead a summary, the last that ran does.</summary>
    public static IReadOnlyList<IMethodReport> All { get; } =
    [
        new EstimateReport(),
        new SearchReport(),
        new FilterReport(),
        new BootstrapReport(),
        new PosteriorReport(),
        new LeaveOneOutReport(),
        new ForecastReport(),
        new SimulateReport(),
        new SensitivityReport(),
        new SimulatedDifferenceReport(),
    ];

    public static Report ToReport(this SweepResult result) => new(result, All);
}
