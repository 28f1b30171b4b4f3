using System.Numerics;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// One transition of the No-U-Turn sampler (Hoffman and Gelman, 2014), with multinomial sampling and the generalised criterion of
/// Betancourt (2017). Momenta are whitened by the metric, so they are standard normal. Stepped coordinates have none, and stay put.
/// </summary>
internal sealed class Trajectory(PosteriorDensity density, Metric metric)
{
    /// <summary>The error in the energy beyond which the leapfrog steps have diverged.</summary>
    private const double MostError = 1000;

    /// <summary>Where the density is smooth, a trajectory's rate of rejection is under this many times that of single steps.</summary>
    private const double MostBuildUp = 5;

    private readonly Endpoint[] ends = [new(density), new(density)];
    private readonly double[] move = new double[density.Size];

    // The whole tree so far, and then the finished parts of the subtree in hand, the largest first.
    private readonly List<Tree> trees = [new(density)];
    private RandomStream random;
    private double firstEnergy;
    private double acceptances;
    private double stepAcceptances;

    public int Steps { get; private set; }

    public bool HasDiverged { get; private set; }

    /// <summary>Whether the limit of depth ended it.</summary>
    public bool IsDeepest { get; private set; }

    /// <summary>The mean chance with which a Metropolis test would have accepted each of its points.</summary>
    public double Acceptance => acceptances / Steps;

    /// <summary>The acceptance without what is lost at jumps of the density, which no shorter step would mend.</summary>
    public double SmoothAcceptance => Math.Max(Acceptance, 1 - MostBuildUp * (1 - stepAcceptances / Steps));

    /// <summary>Moves a point on, and yields each point that it needs evaluated on the way.</summary>
    public IEnumerable<PosteriorPoint> Run(PosteriorPoint point, double stepSize, int mostDepth, RandomStream stream)
    {
        Begin(point, stream);
        var whole = trees[0];
        var side = 0;
        var goesOn = true;
        for (var depth = 0; depth < mostDepth && goesOn; depth++)
        {
            if (random.Next(2) != side)
            {
                side = 1 - side;
                (whole.First, whole.Last) = (whole.Last, whole.First);
            }

            var end = ends[side];
            var step = side == 0 ? -stepSize : stepSize;
            for (var leaf = 0u; leaf < 1u << depth && goesOn; leaf++)
            {
                Vectors.AddTo(end.Momentum, step / 2, end.Force);
                end.Momentum.CopyTo(move, 0);
                metric.Apply(move);
                Vectors.AddTo(end.Point.Coordinates, step, move);
                yield return end.Point;
                metric.Whiten(end.Point.Gradient, density.Stepped, end.Force);
                Vectors.AddTo(end.Momentum, step / 2, end.Force);
                goesOn = AddLeaf(end, leaf);
            }

            // Favouring the new half moves the chain further, and leaves it exact.
            goesOn = goesOn && Join(whole, trees[1], favoursLater: true);
        }

        IsDeepest = goesOn;
        point.CopyFrom(whole.Sample);
    }

    /// <summary>Whether the ends of a stretch still move apart, given the sum of its momenta in two parts.</summary>
    private static bool MovesApart(double[] first, double[] last, double[] sum, double[] rest) =>
        Vectors.Dot(first, sum) + Vectors.Dot(first, rest) > 0 && Vectors.Dot(last, sum) + Vectors.Dot(last, rest) > 0;

    private void Begin(PosteriorPoint point, RandomStream stream)
    {
        random = stream;
        Steps = 0;
        acceptances = 0;
        stepAcceptances = 0;
        HasDiverged = false;
        for (var i = 0; i < move.Length; i++)
        {
            move[i] = random.NextNormal();
        }

        Array.ForEach(density.Stepped, place => move[place] = 0);
        foreach (var end in ends)
        {
            end.Point.CopyFrom(point);
            move.CopyTo(end.Momentum, 0);
            metric.Whiten(point.Gradient, density.Stepped, end.Force);
            end.Error = 0;
        }

        firstEnergy = ends[0].Energy;
        trees[0].BecomeLeaf(ends[0]);
    }

    /// <summary>Adds the point that an end has reached to the subtree in hand, and joins the parts that are then of one size.</summary>
    /// <returns>False if the subtree has diverged or turned back, and so does not count.</returns>
    private bool AddLeaf(Endpoint end, uint leaf)
    {
        var error = end.Energy - firstEnergy;
        Steps++;
        if (!(error <= MostError))
        {
            // A bound of the model is a wall of the posterior itself, and no failure of the steps.
            HasDiverged = !end.Point.BreaksBound;
            return false;
        }

        acceptances += Math.Exp(Math.Min(0, -error));
        stepAcceptances += Math.Exp(Math.Min(0, end.Error - error));
        end.Error = error;
        var top = 1 + BitOperations.PopCount(leaf);
        if (top == trees.Count)
        {
            trees.Add(new(density));
        }

        trees[top].BecomeLeaf(end);
        for (var joins = BitOperations.TrailingZeroCount(~leaf); joins > 0; joins--, top--)
        {
            if (!Join(trees[top - 1], trees[top], favoursLater: false))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes a tree take in the one that follows it, and returns false if they turn back.</summary>
    private bool Join(Tree tree, Tree later, bool favoursLater)
    {
        var logWeight = Math.Max(tree.LogWeight, later.LogWeight) + Math.Log(1 + Math.Exp(-Math.Abs(tree.LogWeight - later.LogWeight)));
        if (random.NextDouble() < Math.Exp(later.LogWeight - (favoursLater ? tree.LogWeight : logWeight)))
        {
            (tree.Sample, later.Sample) = (later.Sample, tree.Sample);
        }

        // Each half with the nearest point of the other is tested too, or a tree could go round a whole period unnoticed.
        var movesApart = MovesApart(tree.First, later.Last, tree.Sum, later.Sum)
            && MovesApart(tree.First, later.First, tree.Sum, later.First)
            && MovesApart(tree.Last, later.Last, later.Sum, tree.Last);
        tree.LogWeight = logWeight;
        Vectors.AddTo(tree.Sum, 1, later.Sum);
        (tree.Last, later.Last) = (later.Last, tree.Last);
        return movesApart;
    }

    /// <summary>One end of the trajectory.</summary>
    private sealed class Endpoint(PosteriorDensity density)
    {
        public PosteriorPoint Point { get; } = density.NewPoint();

        public double[] Momentum { get; } = new double[density.Size];

        /// <summary>The whitened gradient.</summary>
        public double[] Force { get; } = new double[density.Size];

        /// <summary>How far its energy is above that at the start.</summary>
        public double Error { get; set; }

        public double Energy => Vectors.Dot(Momentum, Momentum) / 2 - Point.LogDensity;
    }

    /// <summary>A stretch of the trajectory: its first and last momentum, the sum of them all, and one point drawn by weight.</summary>
    private sealed class Tree(PosteriorDensity density)
    {
        public double[] First { get; set; } = new double[density.Size];

        public double[] Last { get; set; } = new double[density.Size];

        public double[] Sum { get; } = new double[density.Size];

        public PosteriorPoint Sample { get; set; } = density.NewPoint();

        public double LogWeight { get; set; }

        public void BecomeLeaf(Endpoint end)
        {
            end.Momentum.CopyTo(First, 0);
            end.Momentum.CopyTo(Last, 0);
            end.Momentum.CopyTo(Sum, 0);
            Sample.CopyFrom(end.Point);
            LogWeight = -end.Error;
        }
    }
}
