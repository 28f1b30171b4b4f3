using System.Runtime.ExceptionServices;

namespace SweepCluster.Reports;

internal static class Together
{
    /// <summary>Runs the actions on all cores. If any fail, one of their own exceptions is thrown, such as a full disk's.</summary>
    public static void Run(Action[] actions)
    {
        try
        {
            Parallel.Invoke(new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, actions);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
