namespace SweepCluster.Engine.Sampling;

/// <summary>Which draws a column holds. A draw depends on its address and its own arguments, and on nothing else.</summary>
internal readonly unsafe struct DrawAddress(ulong key, int particle, int step, int place)
{
    /// <summary>For lanes that each have a particle's number of their own.</summary>
    public DrawAddress(ulong key, int* particles, int step, int place)
        : this(key, *particles, step, place) => Particles = particles;

    /// <summary>Tells whole simulations apart, by their seed and purpose.</summary>
    public ulong Key { get; } = key;

    /// <summary>The number of the particle or run in the first lane.</summary>
    public int Particle { get; } = particle;

    /// <summary>That of each lane, or null if they count on from the first.</summary>
    public int* Particles { get; }

    public int Step { get; } = step;

    /// <summary>Tells the draws of one step apart.</summary>
    public int Place { get; } = place;
}
