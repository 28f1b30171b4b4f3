using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>
/// One way to compare observations with the model. Kernels add up its raw form, which leaves out what even a perfect fit has, and
/// <see cref="LossScale"/> turns that into the reported loss.
/// </summary>
/// <remarks>A loss sees the model's value for an observation, called the mean, and at most one more number, called the noise.</remarks>
internal abstract class Loss
{
    public static IReadOnlyList<Loss> All { get; } =
    [
        new RmsLoss(), new PoissonLoss(), new NegativeBinomialLoss(), new NormalLoss(), new LogNormalLoss(), new BinomialLoss(),
        new RoundedNormalLoss(),
    ];

    public abstract LossKind Kind { get; }

    /// <summary>Its name in specs and in output files.</summary>
    public abstract string Key { get; }

    /// <summary>Words for a sentence, such as "the Poisson likelihood".</summary>
    public abstract string Description { get; }

    public virtual bool IsLikelihood => true;

    public virtual NoiseKind Noise => NoiseKind.None;

    /// <summary>Whether a negative value is left out, with a warning. Agencies publish them as corrections.</summary>
    public virtual bool LeavesOutNegatives => false;

    public static Loss Of(LossKind kind) => All.Single(loss => loss.Kind == kind);

    /// <summary>The loss of a kind, in the form that a series with or without a <see cref="SeriesOptions.Chance"/> has.</summary>
    public static Loss Of(LossKind kind, bool hasChance) => kind == LossKind.Binomial && hasChance ? ThinningLoss.Instance : Of(kind);

    /// <summary>Why an observation cannot be used, as the end of a sentence about it, or null if it can.</summary>
    public virtual string? Objection(double value, double given) => null;

    /// <summary>The mean, given the output's sum over an observation's span.</summary>
    public virtual Node Mean(Graph graph, Node predicted, Node noise) => predicted;

    /// <summary>
    /// An observation's part of the raw loss, which is never negative, so that pruning can rely on the sum so far. The optimiser's
    /// numbers and slopes are derived from it.
    /// </summary>
    public abstract Node Term(Graph graph, TermNodes nodes);

    /// <summary>The term multiplied out, so that a kernel can hoist all that does not depend on the mean.</summary>
    public virtual Node ExpandedTerm(Graph graph, TermNodes nodes) => Term(graph, nodes);

    /// <summary>A part that depends on the noise alone and may be negative. For a fixed noise it is added before the first row.</summary>
    public virtual Node? NoiseTerm(Graph graph, Node noise) => null;

    /// <summary>The expected second derivatives of both terms together. The mixed one is 0 for every loss.</summary>
    public abstract (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise);

    /// <summary>The distribution of a new observation, in its family's standard form. Poisson ignores the second argument.</summary>
    public virtual (Family Family, double First, double Second) Observation(double mean, double noise) => (Family.Normal, mean, noise);

    /// <summary>What is reported of a draw from <see cref="Observation"/>. It keeps the order of draws.</summary>
    public virtual double Reported(double draw) => draw;

    /// <summary>What the raw loss leaves out of an observation's negative log-likelihood.</summary>
    public virtual double Constant(in ObservedValue observed) => 0;

    /// <summary>How far an observation lies above the mean, in the mean's unit.</summary>
    public virtual double Residual(in ObservedValue observed, double mean) => observed.Value - mean;

    /// <summary>What the mean is multiplied by to be in the unit of the observation.</summary>
    public virtual double UnitsPerMean(in ObservedValue observed) => 1;

    public virtual LossScale ScaleFor(IReadOnlyList<ObservedValue> observations) =>
        new LikelihoodScale(observations.Count, observations.Sum(observed => Constant(observed)));
}

/// <summary>The second number that a loss reads.</summary>
internal enum NoiseKind
{
    None,
    Sd,
    Dispersion,
    Trials,
    Chance,
}

/// <param name="Weight">Null where every observation has a weight of 1.</param>
internal sealed record TermNodes(Node Observed, Node Mean, Node Noise, Node? Weight);
