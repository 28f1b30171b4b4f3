using System.Runtime.ExceptionServices;

namespace SweepCluster.Reports.Files;

internal static class Threads
{
    /// <summary>Runs the action for each index below the count. If any fail, one of their own exceptions is thrown.</summary>
    public static void For(int count, int threads, Action<int> action)
    {
        var actions = Enumerable.Range(0, count).Select(index => (Action)(() => action(index))).ToArray();
        try
        {
            Parallel.Invoke(new ParallelOptions { MaxDegreeOfParallelism = threads }, actions);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
