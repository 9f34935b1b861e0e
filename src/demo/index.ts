export { demoObstacle } from './demo-allowed';
export { demoCommand } from './demo.command';
