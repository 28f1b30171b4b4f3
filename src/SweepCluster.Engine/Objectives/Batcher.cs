using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// Lets many fits run side by side on one thread, each written as a plain loop. A fit awaits its predictions, and once all fits are
/// waiting, their points go to each region's <see cref="Objective"/> together.
/// </summary>
internal sealed class Batcher(SimulatorPool pool) : SynchronizationContext
{
    private readonly Queue<(SendOrPostCallback Callback, object? State)> ready = [];
    private readonly Dictionary<RegionPlan, Objective> objectives = [];
    private List<Request> waiting = [];

    /// <summary>Starts every task before it awaits any, so that they share their batches.</summary>
    public static async Task<T[]> All<T>(IEnumerable<Task<T>> tasks)
    {
        Task<T>[] started = [.. tasks];
        var results = new T[started.Length];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = await started[i];
        }

        return results;
    }

    public Task<Prediction> Predict(RegionPlan region, Query query)
    {
        waiting.Add(new(region, query, new()));
        return waiting[^1].Answer.Task;
    }

    /// <param name="work">It may await nothing but <see cref="Predict"/>.</param>
    public T Run<T>(Func<Task<T>> work) => RunUntil(() => false, work).GetAwaiter().GetResult();

    /// <summary>
    /// Returns early if told to, which is asked before each round of predictions. A later call goes on with the unfinished task, unless
    /// <see cref="Forget"/> comes first.
    /// </summary>
    public Task<T> RunUntil<T>(Func<bool> shouldReturn, Func<Task<T>> work)
    {
        var outer = Current;
        SetSynchronizationContext(this);
        try
        {
            var task = work();
            while (!task.IsCompleted && (ready.Count > 0 || !shouldReturn()))
            {
                Continue();
            }

            return task;
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }

    /// <summary>Drops the predictions that an unfinished task waits for, which then never completes.</summary>
    public void Forget() => waiting.Clear();

    public override void Post(SendOrPostCallback d, object? state) => ready.Enqueue((d, state));

    private void Continue()
    {
        if (ready.TryDequeue(out var next))
        {
            next.Callback(next.State);
            return;
        }

        var requests = waiting.Count > 0 ? waiting : throw new InvalidOperationException("A fit awaits something other than a prediction.");
        waiting = [];
        foreach (var ofRegion in requests.GroupBy(request => request.Region))
        {
            if (!objectives.TryGetValue(ofRegion.Key, out var objective))
            {
                objectives[ofRegion.Key] = objective = new(ofRegion.Key, ofRegion.Key.Free, pool);
            }

            foreach (var (request, prediction) in ofRegion.Zip(objective.Predict([.. ofRegion.Select(request => request.Query)])))
            {
                request.Answer.SetResult(prediction);
            }
        }
    }

    private sealed record Request(RegionPlan Region, Query Query, TaskCompletionSource<Prediction> Answer);
}
