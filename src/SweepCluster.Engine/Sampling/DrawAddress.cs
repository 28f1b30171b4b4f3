namespace SweepCluster.Engine.Sampling;

/// <summary>Which draws a column holds. A draw depends on its address and its own arguments, and on nothing else.</summary>
/// <param name="Key">Tells whole simulations apart, by their seed and purpose.</param>
/// <param name="Particle">The number of the particle or run in the first lane. The other lanes count on from it.</param>
/// <param name="Place">Tells the draws of one step apart.</param>
internal readonly record struct DrawAddress(ulong Key, int Particle, int Step, int Place);
