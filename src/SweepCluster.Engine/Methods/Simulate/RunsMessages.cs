using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

internal static class RunsMessages
{
    public static void AddRun(this RunsMessage message, long id, ReadOnlySpan<double> summaries)
    {
        message.Points++;
        message.Runs.Add(id);
        for (var i = 0; i < summaries.Length; i++)
        {
            var field = i < Summaries.OfRoles ? message.Summaries : message.Further;
            field.Add(summaries[i]);
        }
    }
}
