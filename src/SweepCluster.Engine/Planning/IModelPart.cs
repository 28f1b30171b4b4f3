namespace SweepCluster.Engine.Planning;

/// <summary>Something that a higher layer derives from a model, such as a kernel of its own. See <see cref="KernelCache.Get"/>.</summary>
internal interface IModelPart;

/// <inheritdoc/>
internal interface IModelPart<TSelf> : IModelPart
    where TSelf : class, IModelPart<TSelf>
{
    static abstract TSelf Create(KernelCache kernels);
}
