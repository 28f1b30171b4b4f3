namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>One shape of a series' errors, as the likelihood of any curve and as the source of the errors that follow it.</summary>
internal sealed class LearntShape
{
    /// <summary>Keeps the likelihood of an exact fit finite.</summary>
    private const double LeastSquares = 1e-12;

    private readonly int[] used;
    private readonly int[] unused;

    /// <param name="size">That of the shape's variance function, which other shapes share.</param>
    /// <param name="estimated">The estimate's curve.</param>
    public LearntShape(ErrorModel.Weighed shape, ErrorSize size, double[] estimated)
    {
        var (residuals, candidate) = (shape.Family.Residuals, shape.Candidate);
        Size = size;
        Scale = candidate.Scale / size.Scale;
        used = shape.Family.Used;
        unused = [.. Enumerable.Range(0, residuals.Count).Except(used)];
        var shares = Array.ConvertAll(residuals.Means, size.CorrelatedShare);
        var loadings = Array.ConvertAll(shares, share => Scale * Math.Sqrt(share));
        var whiteVariances = Array.ConvertAll(shares, share => Scale * Scale * (1 - share));

        // What was not learnt from is independent, and has at least the error that it shows. It only keeps a curve from straying there.
        var shown = size.DevianceResiduals(estimated);
        foreach (var i in unused)
        {
            loadings[i] = 0;
            whiteVariances[i] = Math.Max(1, shown[i] * shown[i]);
        }

        Process = new(candidate.Correlation, loadings, whiteVariances);
    }

    public ErrorSize Size { get; }

    public ErrorProcess Process { get; }

    /// <summary>The factor on the size's standard deviations that the estimate's residuals show.</summary>
    public double Scale { get; }

    /// <summary>How many observations its scale is learnt from.</summary>
    public int Used => used.Length;

    public double[] Innovations(double[] devianceResiduals) => Process.Innovations(devianceResiduals, out _);

    /// <summary>Minus the log of the likelihood, with the scale of the errors integrated out.</summary>
    public double Loss(double[] devianceResiduals)
    {
        var innovations = Innovations(devianceResiduals);
        return 0.5 * (Used * Math.Log(Squares(innovations, used)) + Squares(innovations, unused));
    }

    /// <summary>Given a curve, the square of the factor on <see cref="Scale"/> is this over a chi-squared of <see cref="Used"/>.</summary>
    public double SumOfSquares(double[] curve) => Squares(Innovations(Size.DevianceResiduals(curve)), used);

    /// <summary>The mean of the process's state after the last observation, given a curve.</summary>
    public double LastState(double[] curve)
    {
        var state = 0.0;
        if (!Process.IsIndependent)
        {
            Process.Innovations(Size.Scores(curve), out state);
        }

        return state;
    }

    private static double Squares(double[] innovations, int[] places)
    {
        var sum = LeastSquares;
        foreach (var i in places)
        {
            sum += innovations[i] * innovations[i];
        }

        return sum;
    }
}
