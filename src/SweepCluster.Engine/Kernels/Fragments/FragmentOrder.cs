using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>Orders fragments so that those of one shape come together.</summary>
internal static class FragmentOrder
{
    /// <summary>Runs of fragments of one shape, in an order of evaluation. The sums of a run do not depend on each other.</summary>
    /// <param name="fragments">In an order of evaluation.</param>
    public static List<List<Fragment>> InRuns(List<Fragment> fragments)
    {
        var all = new List<Waiting>(fragments.Count);
        var byResult = new Dictionary<Node, Waiting>();
        var queues = new Dictionary<string, Queue<Waiting>>();
        foreach (var fragment in fragments)
        {
            if (!queues.TryGetValue(fragment.Shape, out var queue))
            {
                queues[fragment.Shape] = queue = new();
            }

            var waiting = new Waiting(fragment, queue);
            all.Add(waiting);
            Array.ForEach(fragment.Results, result => byResult[result] = waiting);
            foreach (var input in fragment.Inputs)
            {
                if (byResult.TryGetValue(input, out var source))
                {
                    source.AddUser(waiting);
                }
            }

            waiting.QueueIfReady();
        }

        // The earliest fragment that is left is always ready. It goes next, with every other ready one of its shape.
        var runs = new List<List<Fragment>>();
        foreach (var earliest in all)
        {
            if (!earliest.IsDone)
            {
                runs.Add(TakeRun(earliest));
            }
        }

        return runs;
    }

    // Formulas are computed one after another, so their run may take in those that it makes ready. Sums are computed side by side.
    private static List<Fragment> TakeRun(Waiting earliest)
    {
        var run = new List<Fragment>();
        var most = earliest.Fragment is SumFragment ? earliest.Queue.Count : int.MaxValue;
        while (run.Count < most && earliest.Queue.TryDequeue(out var next))
        {
            run.Add(next.Fragment);
            next.Finish();
        }

        return run;
    }

    /// <param name="queue">The ready fragments of its shape.</param>
    private sealed class Waiting(Fragment fragment, Queue<Waiting> queue)
    {
        private readonly List<Waiting> users = [];
        private int missingInputs;

        public Fragment Fragment => fragment;

        public Queue<Waiting> Queue => queue;

        public bool IsDone { get; private set; }

        public void AddUser(Waiting user)
        {
            users.Add(user);
            user.missingInputs++;
        }

        public void QueueIfReady()
        {
            if (missingInputs == 0)
            {
                queue.Enqueue(this);
            }
        }

        public void Finish()
        {
            IsDone = true;
            foreach (var user in users)
            {
                user.missingInputs--;
                user.QueueIfReady();
            }
        }
    }
}
