using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

/// <summary>Says each kind of fault once, for the first run or scenario that has it, and counts the others.</summary>
internal static class RepeatedWarnings
{
    /// <param name="share">Words for a number of runs that have a fault, such as "3 of 200 runs".</param>
    public static IEnumerable<Warning> OfRuns(IEnumerable<(string Where, RunFault Fault)> faults, Func<int, string> share)
    {
        foreach (var alike in faults.GroupBy(one => one.Fault.Kind))
        {
            var (where, fault) = alike.First();
            var others = alike.Count() > 1 ? $" This happens in {share(alike.Count())}." : "";
            yield return new(WarningKind.Run, null, $"{where}: The run {fault.Text}{others}");
        }
    }

    /// <param name="all">Words for all that might have had a warning, such as "3 scenarios".</param>
    public static IEnumerable<Warning> OfScenarios(IEnumerable<(string Where, Warning Warning)> warnings, string all)
    {
        foreach (var alike in warnings.GroupBy(one => (one.Warning.Kind, one.Warning.Parameter)))
        {
            var (where, warning) = alike.First();
            var others = alike.Count() > 1 ? $" This happens in {alike.Count():N0} of {all}." : "";
            yield return warning with { Message = $"{where}: {warning.Message}{others}" };
        }
    }
}
