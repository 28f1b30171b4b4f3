using System.Threading.Channels;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Tests.Nodes;
using SweepCluster.Cluster.Tests.Toys;
using SweepCluster.Cluster.Wire;
using SweepCluster.Cluster.Working;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Tests.Working;

/// <summary>A pool of one thread, with tiles that go on, as a kernel would, until a test lets them end.</summary>
public sealed class ComputePoolTests : IDisposable
{
    private readonly Channel<LeaseEnded> ends = Channel.CreateUnbounded<LeaseEnded>();
    private readonly ComputePool pool;
    private double busySeconds;

    public ComputePoolTests() =>
        pool = new(size: 1, Simd.Widest, new(file: null), end => ends.Writer.TryWrite(end), seconds => busySeconds += seconds);

    public void Dispose() => pool.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_tile_that_is_recalled_or_abandoned_leaves_its_thread_and_is_no_fault(bool isRecalled)
    {
        var tile = await BeginAsync(priority: 0);

        (isRecalled ? (Action<LeaseTask[]>)pool.Recall : pool.Abandon)([tile.Task]);

        Assert.Equal(new Result { Lease = tile.Task.Lease.Id }, await NextEndAsync());
        await UntilAsync(() => tile.HasLeft);
        var next = new LongTile(priority: 0) { MayEnd = true };
        pool.Add(next.Task);
        Assert.NotNull((await NextEndAsync()).Done);
        Assert.False(ends.Reader.TryRead(out _));
    }

    [Fact]
    public async Task A_higher_priority_suspends_a_tile_which_later_goes_on_from_where_it_was()
    {
        var low = await BeginAsync(priority: 0);

        var high = await BeginAsync(priority: 10);

        Assert.Equal((TaskState.Suspended, TaskState.Running), (low.Task.State, high.Task.State));
        high.MayEnd = true;
        Assert.Same(high.Task, (await NextAsync()).Task);
        low.MayEnd = true;
        Assert.Equal(1, (await NextEndAsync()).Done.Tiles.End);
        Assert.Equal(1, low.Starts);
    }

    [Fact]
    public async Task Endless_tiles_of_one_priority_take_turns_and_count_as_load()
    {
        LongTile[] tiles = [await BeginAsync(priority: 3), await BeginAsync(priority: 3)];

        foreach (var tile in new[] { tiles[0], tiles[1], tiles[0] })
        {
            var before = tile.Polls;
            await UntilAsync(() => tile.Polls > before + 20 && tiles.Count(one => one.Task.State == TaskState.Running) == 1);
        }

        Assert.All(tiles, tile => Assert.True(tile.Starts == 1 && tile.Task.TakeAdvance()));
        Assert.True(Volatile.Read(ref busySeconds) > 0);
    }

    [Fact]
    public async Task A_suspended_tile_can_be_stopped()
    {
        var low = await BeginAsync(priority: 0);
        var high = await BeginAsync(priority: 10);

        pool.Abandon([low.Task]);

        await UntilAsync(() => low.HasLeft);
        Assert.Equal(TaskState.Running, high.Task.State);
    }

    [Fact]
    public void A_thread_takes_a_lease_of_its_own_region_and_else_of_one_that_no_other_is_in()
    {
        var assignment = new Assignment(ToySource.Create().Open(new ToySweep(1).Write(), new()), threads: 2);
        var running = new List<LeaseTask>();
        LeaseTask Take(params long[] queued)
        {
            var tasks = queued.Select(section => new LeaseTask(assignment, new() { Section = section }));
            running.Add(assignment.SeatOneOf([.. tasks], running));
            return running[^1];
        }

        long SectionAfter(LeaseTask ended, params long[] queued)
        {
            running.Remove(ended);
            assignment.Free(ended.Seat!);
            Assert.Same(ended.Seat, Take(queued).Seat);
            return running[^1].Lease.Section;
        }

        Assert.Equal(10, Take(10, 10, 20).Lease.Section);
        Assert.Equal(20, Take(10, 20).Lease.Section);
        Assert.Equal(10, SectionAfter(running[0], 30, 20, 10));
        Assert.Equal(30, SectionAfter(running[^1], 20, 30));
        Assert.Equal(20, SectionAfter(running[^1], 20));
    }

    private static Task<bool> UntilAsync(Func<bool> condition) => NodeRequests.RetryAsync(() => Task.FromResult(condition()), met => met);

    private Task<LeaseEnded> NextAsync() => ends.Reader.ReadAsync().AsTask().WaitAsync(NodeRequests.Deadline);

    private async Task<Result> NextEndAsync() => (await NextAsync()).Result;

    private async Task<LongTile> BeginAsync(int priority)
    {
        var tile = new LongTile(priority);
        pool.Add(tile.Task);
        await UntilAsync(() => tile.Polls > 0);
        return tile;
    }

    private sealed class LongTile
    {
        public LongTile(int priority)
        {
            var toy = new ToySweep(1) { OnTile = _ => Compute() };
            var range = new TileRange(0, 0, 1);
            var assignment = new Assignment(new OpenSweep("toy", toy.Write(), new(), toy, "toy", 1), threads: 1) { Priority = priority };
            Task = new(assignment, new() { Id = 7, Tiles = range.ToWire(), Brief = toy.Begin().Brief(range).ToWire() });
        }

        public LeaseTask Task { get; }

        public bool MayEnd { get; set; }

        public int Starts { get; private set; }

        public int Polls { get; private set; }

        public bool HasLeft { get; private set; }

        private void Compute()
        {
            Starts++;
            try
            {
                while (!MayEnd)
                {
                    Thread.Sleep(2);
                    Interrupt.Poll();
                    Polls++;
                }
            }
            finally
            {
                HasLeft = true;
            }
        }
    }
}
