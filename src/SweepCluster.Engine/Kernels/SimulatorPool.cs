using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>One thread's simulators, kept so that going from region to region allocates nothing large.</summary>
internal sealed class SimulatorPool(SimdWidth width)
{
    private const int MostKept = 32;

    private readonly Dictionary<(CompiledModel, int Lanes), Simulator> simulators = [];
    private readonly Dictionary<ParticleModel, Particles> particles = [];

    public SimdWidth Width => width;

    /// <summary>
    /// A simulator whose kernel suits this many lanes, though it takes any number. Others may use it between two batches.
    /// </summary>
    public Simulator For(CompiledModel model, int lanes)
    {
        if (!simulators.TryGetValue((model, lanes), out var simulator))
        {
            if (simulators.Count == MostKept)
            {
                simulators.Clear();
            }

            var vectors = model.VectorsFor(lanes, width);
            simulators[(model, lanes)] = simulator = new(model, width, vectors);
        }

        return simulator;
    }

    /// <summary>Others may use them between two runs.</summary>
    public Particles For(ParticleModel model)
    {
        if (!particles.TryGetValue(model, out var found))
        {
            if (particles.Count == MostKept)
            {
                particles.Clear();
            }

            particles[model] = found = new(model, width);
        }

        return found;
    }
}
